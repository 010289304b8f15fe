import { Pool, type Dispatcher } from 'undici'
import { withoutTrailingSlashes } from '../base/url-path.js'
import { Call, type Wire } from './retrying-call.js'
import { CloudError } from './cloud-error.js'
import { LargeAnswerCache } from './large-answer-cache.js'
import { RequestQueues } from './request-queues.js'
import { ProjectCloud } from './project-cloud.js'
import type { Answer, AnswerReport, CloudRequest, Trace } from './request.js'

export type { AnswerReport, Trace }

export interface RogoClientOptions {
  /** The cloud's address, with or without a trailing slash or `/iot-core`. */
  baseUrl: string
  /** The time limit for one call, including its wait in the queue and its retries. */
  timeoutMs: number
  /** Called once for each attempt. */
  onAnswer?: (report: AnswerReport) => void
}

const HEADER_VALUE = /^[\x20-\x7e]{1,1024}$/
const TRACEPARENT = /^[\da-f]{2}-[\da-f]{32}-[\da-f]{16}-[\da-f]{2}$/

/** The client for the Rogo IoT Cloud. All projects share its pool of keep-alive connections. */
export class RogoClient {
  readonly #wire: Wire
  readonly #basePath: string
  readonly #queues = new RequestQueues()
  #closed: Promise<void> | undefined

  constructor({ baseUrl, timeoutMs, onAnswer }: RogoClientOptions) {
    const { origin, pathname } = new URL(baseUrl)
    this.#basePath = `${withoutTrailingSlashes(withoutTrailingSlashes(pathname).replace(/\/iot-core$/, ''))}/iot-core`
    // The pool needs no limits of its own: the queues limit the connections, and each call has a deadline.
    const pool = new Pool(origin, { headersTimeout: 0, bodyTimeout: 0 })
    this.#wire = { pool, largeAnswerCache: new LargeAnswerCache(), timeoutMs, onAnswer }
  }

  /** The cloud's endpoints for one project. The object is cheap, so make one for each call. */
  project(apiKey: string, trace: Trace = {}): ProjectCloud {
    return new ProjectCloud((request) => this.#send(apiKey, trace, request))
  }

  /** Cancels the calls that are still open. */
  close(): Promise<void> {
    this.#queues.cancelAll()
    return (this.#closed ??= this.#wire.pool.destroy())
  }

  #send(apiKey: string, trace: Trace, request: CloudRequest): Promise<Answer> {
    if (trace.signal?.aborted || this.#closed) return Promise.reject(new CloudError('cancelled'))
    if (!HEADER_VALUE.test(apiKey)) return Promise.reject(new CloudError('key_rejected'))
    if (request.kind === 'write') this.#queues.stopSharing(apiKey)
    const shared = request.kind === 'read' && this.#queues.readInFlight(apiKey, request.path)
    if (shared) return shared.wait(trace.signal)

    const options = this.#dispatchOptions(apiKey, trace, request)
    const call = new Call(this.#wire, request, options, (settled) => this.#queues.release(apiKey, settled))
    const answer = call.wait(trace.signal)
    this.#queues.admit(apiKey, call)
    return answer
  }

  #dispatchOptions(apiKey: string, trace: Trace, { method, path, body }: CloudRequest): Dispatcher.DispatchOptions {
    const headers = ['x-header-apikey', apiKey, 'accept', 'application/json', 'accept-encoding', 'identity']
    if (body) headers.push('content-type', 'application/json')
    // A client may have chosen both ids. A malformed id is left out, so that it cannot fail a read that others share.
    if (trace.requestId && HEADER_VALUE.test(trace.requestId)) headers.push('x-request-id', trace.requestId)
    if (trace.traceparent && TRACEPARENT.test(trace.traceparent)) headers.push('traceparent', trace.traceparent)
    return { method, path: this.#basePath + path, headers, body: body && JSON.stringify(body) }
  }
}
