import type { FastifyReply, FastifyRequest } from 'fastify'
import { EventStream } from '../src/http/event-stream.js'
import { invocationOf } from '../src/http/invocation.js'
import { feedSession } from '../src/mcp/session-feed.js'
import type { Session } from '../src/mcp/session.js'

/** Answers with the stream on which a session hears of changes. */
export async function holdSessionStream(
  session: Session,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { catalog, pipeline, streams, bearer } = request.server
  const stream = new EventStream(reply)
  const close = (): void => stream.end()

  const feed = await feedSession({
    catalog,
    pipeline,
    session,
    invocation: invocationOf(request, reply),
    notify: (notification) => stream.send(notification),
    onOver: close,
  })
  stream.onClose(feed.stop)

  const ping = (): void => {
    stream.ping()
    feed.refresh()
  }
  stream.onClose(
    await streams.open({ caller: request.caller, readmit: () => bearer.admit(request.claims), ping, close }),
  )
  // Some clients and proxies wait for a first byte of the body.
  stream.ping()
  return reply
}
