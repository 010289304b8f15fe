import type { RpcResponse } from './mcp/shared-transport.js'
import type { Exchange } from './mcp/conversation.js'
import type { Services } from './services.js'

/** Answers a message that brings its own token. Throws if the token or the rate limit refuses it. */
export async function answerSingle(
  { bearer, userLimit, mcp }: Services,
  token: string | undefined,
  read: () => unknown,
  exchange: Omit<Exchange, 'caller'>,
): Promise<RpcResponse | undefined> {
  const caller = await bearer.admit(bearer.verify(token))
  await userLimit.spend(caller)
  return mcp.classic.handle(read(), { ...exchange, caller })
}
