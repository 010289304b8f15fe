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
}

/** Answers with the stream on which a session hears of changes. */
export async function holdSessionStream(
  session: Session,
  request: FastifyRequest,
  reply: FastifyReply,
  { stream = new EventStream(reply), greeting, close = () => stream.end() }: SessionStreamOptions = {},
): Promise<FastifyReply> {
  const { catalog, pipeline, admission } = request.server

  const feed = await feedSession({
    catalog,
    pipeline,
    session,
    invocation: invocationOf(request, reply),
    notify: (notification) => stream.send(notification),
    onOver: () => stream.end(),
  })
  stream.onClose(feed.stop)

  const ping = (): void => {
    stream.ping()
    feed.refresh()
  }
  stream.onClose(await admission.holdStream(request.pass, { ping, close }))
  // Some clients and proxies wait for a first byte of the body.
  if (greeting) stream.write(greeting)
  else stream.ping()
  return reply
}
