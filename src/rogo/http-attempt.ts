import type { IncomingHttpHeaders } from 'node:http'
import { brotliDecompress, unzip } from 'node:zlib'
import type { Dispatcher } from 'undici'
import { MAX_ANSWER_MIB } from './cloud-error.js'
import type { Answer, RawResponse } from './request.js'

const MAX_ANSWER_BYTES = MAX_ANSWER_MIB * 1024 * 1024
/** The gateway asks for uncompressed answers, but some proxies compress them anyway. */
const DECOMPRESSORS = new Map([
  ['gzip', unzip],
  ['x-gzip', unzip],
  ['deflate', unzip],
  ['br', brotliDecompress],
])

/**
 * One HTTP request and its answer. It uses undici's dispatch interface, which is faster because it creates no stream.
 */
export class Attempt implements Dispatcher.DispatchHandler {
  #controller: Dispatcher.DispatchController | undefined
  #over = false
  #status = 0
  #retryAfter: string | undefined
  #encoding = ''
  #chunks: Buffer[] = []
  #bytes = 0

  constructor(
    private readonly interpret: (response: RawResponse) => Answer,
    private readonly onAnswer: (answer: Answer) => void,
  ) {}

  /** Whether the request was written to a socket. If it was not, it certainly had no effect. */
  get sent(): boolean {
    return this.#controller !== undefined
  }

  /** Ends the exchange without an answer. */
  abandon(): void {
    if (this.#over) return
    this.#over = true
    this.#controller?.abort(new Error('Abandoned'))
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    // undici may start a request again on a new socket. That could send a command twice, so only `Call` may retry.
    if (this.#over || this.sent) controller.abort(new Error('Not sent again'))
    else this.#controller = controller
  }

  onResponseStart(_controller: Dispatcher.DispatchController, status: number, headers: IncomingHttpHeaders): void {
    this.#status = status
    this.#retryAfter = headers['retry-after']?.toString()
    this.#encoding = headers['content-encoding']?.toLowerCase() ?? ''
    if (Number(headers['content-length']) > MAX_ANSWER_BYTES) this.#refuseSize()
  }

  onResponseData(_controller: Dispatcher.DispatchController, chunk: Buffer): void {
    this.#bytes += chunk.length
    if (this.#bytes > MAX_ANSWER_BYTES) this.#refuseSize()
    else this.#chunks.push(chunk)
  }

  onResponseEnd(): void {
    const body = this.#chunks.length === 1 ? this.#chunks[0]! : Buffer.concat(this.#chunks)
    const decompress = body.length > 0 && DECOMPRESSORS.get(this.#encoding)
    if (!decompress) return this.#read(body)
    decompress(body, { maxOutputLength: MAX_ANSWER_BYTES }, (cause: NodeJS.ErrnoException | null, plain) => {
      if (cause) this.#finish({ outcome: cause.code === 'ERR_BUFFER_TOO_LARGE' ? 'too_large' : 'malformed', cause })
      else this.#read(plain)
    })
  }

  onResponseError(_controller: Dispatcher.DispatchController, cause: Error): void {
    this.#finish({ outcome: 'unreachable', cause })
  }

  #read(body: Buffer): void {
    this.#finish(this.interpret({ status: this.#status, body, retryAfter: this.#retryAfter }))
  }

  #refuseSize(): void {
    if (this.#over) return
    this.abandon()
    this.onAnswer({ outcome: 'too_large' })
  }

  #finish(answer: Answer): void {
    if (this.#over) return
    this.#over = true
    this.onAnswer(answer)
  }
}
