import { SUPPORTED_PROTOCOL_VERSIONS } from '@modelcontextprotocol/sdk/types.js'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { accepted } from '../../src/transports/http/accepts.js'
import { EventStream } from '../../src/transports/http/event-stream.js'
import { invocationOf } from '../../src/transports/http/invocation.js'
import { isRecord } from '../../src/base/json.js'
import { INVALID_REQUEST, RpcError } from '../../src/transports/mcp/rpc-error.js'
import type { Session } from '../../src/transports/mcp/session.js'

const LAST_REVISION_WITH_BATCHES = '2025-03-26'

/** A POST of the revisions up to 2025-11-25. It is answered as JSON, unless a notification must go out first. */
export async function answerClassic(
  messages: unknown[],
  session: Session | undefined,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { mcp, sessions } = request.server
  const isBatch = Array.isArray(request.body)
  const initializes = isRecord(request.body) && request.body.method === 'initialize'
  if (!initializes) checkRevision(request.headers['mcp-protocol-version'] ?? session?.metadata.protocolVersion, isBatch)

  const accepts = accepted(request.headers.accept)
  const stream = new EventStream(reply)
  const exchange = Object.assign(invocationOf(request, reply), {
    conversation: session,
    notify: accepts.events ? (notification: unknown) => stream.send(notification) : undefined,
  })
  const answers = await Promise.all(messages.map((message) => mcp.classic.handle(message, exchange)))
  const responses = answers.filter((answer) => answer !== undefined)

  const [first] = responses
  if (initializes && session && first && 'result' in first) {
    session.metadata.protocolVersion = String(first.result.protocolVersion)
    await sessions.save(session)
    reply.header('mcp-session-id', session.id)
  }

  if (!stream.started && !first) return reply.code(202).send()
  if (!stream.started && accepts.json) return reply.send(isBatch ? responses : first)
  for (const response of responses) stream.send(response)
  stream.end()
  return reply
}

function checkRevision(revision: unknown, isBatch: boolean): void {
  if (typeof revision !== 'string' || revision === '') return
  if (!SUPPORTED_PROTOCOL_VERSIONS.includes(revision)) {
    throw new RpcError(
      INVALID_REQUEST,
      `Unsupported protocol version. Use one of: ${SUPPORTED_PROTOCOL_VERSIONS.join(', ')}.`,
    )
  }
  if (isBatch && revision > LAST_REVISION_WITH_BATCHES) {
    throw new RpcError(INVALID_REQUEST, `Revision ${revision} has no batches. Send one message a request.`)
  }
}
