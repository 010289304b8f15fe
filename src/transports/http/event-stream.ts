import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyReply } from 'fastify'
import { escapeControls } from '../../base/control-characters.js'
import { MAX_UNREAD_BYTES } from '../../base/limits.js'

export function frame(data: string, event = 'message'): string {
  return `event: ${event}\ndata: ${data}\n\n`
}

/** Sends a reply as server-sent events. Before the first write, the route can still send an ordinary reply instead. */
export class EventStream {
  #started = false

  constructor(private readonly reply: FastifyReply) {}

  get started(): boolean {
    return this.#started
  }

  start(): void {
    if (this.#started) return
    this.#started = true
    this.reply.hijack().raw.writeHead(200, {
      ...(this.reply.getHeaders() as OutgoingHttpHeaders),
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-cache, no-transform',
      // Without this header, nginx would delay events until its buffer is full.
      'x-accel-buffering': 'no',
    })
    this.reply.raw.flushHeaders()
  }

  write(chunk: string): void {
    const { raw } = this.reply
    if (raw.writableEnded || raw.destroyed) return
    this.start()
    if (raw.writableLength > MAX_UNREAD_BYTES) raw.destroy()
    else raw.write(escapeControls(chunk))
  }

  send(message: unknown): void {
    this.write(frame(JSON.stringify(message)))
  }

  ping(): void {
    this.write(': ping\n\n')
  }

  end(): void {
    this.start()
    this.reply.raw.end()
  }

  /** Calls `listener` when the reply has ended for any reason, or at once if it has ended already. */
  onClose(listener: () => void): void {
    if (this.reply.raw.closed) listener()
    else this.reply.raw.once('close', listener)
  }
}
