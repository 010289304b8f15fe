import type { ServerResponse } from 'node:http'
import { pipeline, Readable } from 'node:stream'
import type { DemoProject } from './accounts.js'
import { json, send } from './replies.js'
import type { LoggedRequest } from './request-log.js'

const MEBIBYTE = 1024 * 1024
const HUGE_MEBIBYTES = 40

export interface FaultOptions {
  project?: DemoProject
  method?: string
  /** The start of the path after `/iot-core`, such as `/state`, or a pattern. */
  path?: string | RegExp
  /** How many requests the fault affects. The default is all. */
  times?: number
  /** The delay of the fault `slow`. The default is 1000. */
  delayMs?: number
  /** For `429` and `500`: the `Retry-After` header. */
  retryAfter?: number | string
  /** The status of the faults `html` (default 200) and `proxy` (default 404). */
  status?: number
  /** For `proxy`: the body, in plain text or JSON. */
  text?: string
  /** The simulator carries out the write, although its answer is lost. */
  applied?: boolean
}

const breakages = {
  hang: () => undefined,
  reset: (response) => response.socket?.resetAndDestroy(),
  429: (response, fault) => refuse(response, 429, fault),
  500: (response, fault) => refuse(response, 500, fault),
  'key-rejected': (response, fault) => refuse(response, 401, fault),
  html: (response, { status = 200 }) =>
    send(response, { status, text: '<html><h1>Maintenance</h1></html>' }, 'text/html'),
  proxy: (response, { status = 404, text = '404 page not found' }) =>
    send(response, { status, text }, text.startsWith('{') ? 'application/json' : 'text/plain'),
  'cut-off': (response) => send(response, { status: 200, text: '[{"uuid":"4f1c","label":"Đè' }),
  huge: (response) => {
    const padding = Array<Buffer>(HUGE_MEBIBYTES).fill(Buffer.alloc(MEBIBYTE, ' '))
    // The client is expected to disconnect before the end, so the error is ignored.
    pipeline(Readable.from([...padding, '[]']), response, () => undefined)
  },
} satisfies Record<string, (response: ServerResponse, fault: FaultOptions) => void>

export type FaultKind = 'slow' | keyof typeof breakages | '429' | '500'

export interface Fault extends FaultOptions {
  kind: FaultKind
}

export class Faults {
  readonly #faults = new Set<Fault>()

  /** Starts a fault, and returns a function that ends it. */
  add(kind: FaultKind, options: FaultOptions = {}): () => void {
    const fault = { ...options, kind }
    this.#faults.add(fault)
    return () => void this.#faults.delete(fault)
  }

  clear(): void {
    this.#faults.clear()
  }

  /** Finds the oldest fault that matches the request, and counts the request against that fault's `times`. */
  take(request: LoggedRequest): Fault | undefined {
    for (const fault of this.#faults) {
      if (!fits(fault, request)) continue
      if (fault.times !== undefined && --fault.times <= 0) this.#faults.delete(fault)
      return fault
    }
    return undefined
  }
}

export function breakAnswer(response: ServerResponse, kind: Exclude<FaultKind, 'slow'>, fault: FaultOptions): void {
  breakages[kind](response, fault)
}

function fits({ project, method, path = '' }: FaultOptions, request: LoggedRequest): boolean {
  if ((project && project !== request.project) || (method && method !== request.method)) return false
  return typeof path === 'string' ? request.path.startsWith(path) : path.test(request.path)
}

/** Sends an error whose body contains the URL and the key. Tests use it to catch a gateway that quotes such a body. */
function refuse(response: ServerResponse, status: number, { retryAfter }: FaultOptions): void {
  const { url, headers } = response.req
  if (retryAfter !== undefined) response.setHeader('retry-after', retryAfter)
  const message = `http://${headers.host}${url} failed for ${String(headers['x-header-apikey'])}`
  send(response, json({ statusCode: status, message }, status))
}
