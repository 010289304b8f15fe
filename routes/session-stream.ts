import type { FastifyReply, FastifyRequest } from 'fastify'
import { EventStream } from '../src/transports/http/event-stream.js'
import { invocationOf } from '../src/transports/http/invocation.js'
import { feedSession } from '../src/transports/mcp/session-feed.js'
import type { Session } from '../src/transports/mcp/session.js'
import type { CloseReason } from '../src/transports/admission/streams.js'

export interface SessionStreamOptions {
  stream?: EventStream
  /** What the stream starts with. */
  greeting?: string
  close?: (reason: CloseReason) => void
  /** For a stream that also carries answers: when the newest token that its client has shown expires. */
  newestExpiry?: () => number
}

/** Answers with the stream on which a session hears of changes. */
export async function holdSessionStream(
  session: Session,
  request: FastifyRequest,
  reply: FastifyReply,
  { stream = new EventStream(reply), greeting, close = () => stream.end(), newestExpiry }: SessionStreamOptions = {},
): Promise<FastifyReply> {
  const { catalog, connections, homes, pipeline, admission } = request.server
  const hasGoodToken = (): boolean => Date.now() < (newestExpiry?.() ?? request.pass.credential.expiresAt)

  const feed = await feedSession({
    catalog,
    connections,
    homes,
    pipeline,
    session,
    invocation: invocationOf(request, reply),
    notify: (notification) => (hasGoodToken() ? stream.send(notification) : close('expired')),
    onOver: () => stream.end(),
  })
  stream.onClose(feed.stop)

  const ping = (): void => {
    stream.ping()
    feed.refresh()
  }
  // An HTTP+SSE stream may outlive its token while it has no subscriptions. It then sends only answers, and some of its
  // clients cannot open it again.
  const mayStay = newestExpiry && (() => hasGoodToken() || !feed.hasSubscriptions())
  stream.onClose(await admission.holdStream(request.pass, { sessionId: session.id, mayStay, ping, close }))
  // Some clients and proxies wait for a first byte of the body.
  if (greeting) stream.write(greeting)
  else stream.ping()
  return reply
}
