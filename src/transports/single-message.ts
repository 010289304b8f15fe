import type { RpcResponse } from './mcp/rpc-error.js'
import type { Exchange } from './mcp/conversation.js'
import type { Services } from './services.js'

/** Answers a message that brings its own token. Throws if the token or the rate limit refuses it. */
export async function answerSingle(
  { admission, mcp }: Services,
  token: string | undefined,
  read: () => unknown,
  exchange: Omit<Exchange, 'caller'>,
): Promise<RpcResponse | undefined> {
  const pass = await admission.admit(admission.identify(token))
  const message = read()
  await admission.count(pass, [message], exchange.logger)
  return mcp.classic.handle(message, { ...exchange, caller: pass.caller })
}
