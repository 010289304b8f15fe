import type { DemoProject } from './accounts.js'

const MAX_LOGGED = 4000

export interface LoggedRequest {
  method: string
  /** The path after `/iot-core`, still percent-encoded and without the query. */
  path: string
  /** Undefined for an unknown key. */
  project: DemoProject | undefined
  /** The body is not kept for a sign-in, because someone may type a real password into the demo. */
  body?: Record<string, unknown>
  requestId?: string
  traceparent?: string
}

export interface LoggedCommand {
  /** Undefined when the command names no device. */
  uuid: string | undefined
  label: string | undefined
  elementIds: unknown
  command: unknown
}

/**
 * Adds an entry. When the log is full it drops the older half at once, which is cheaper than dropping one each time.
 */
export function append<T>(log: T[], entry: T): void {
  if (log.push(entry) > MAX_LOGGED) log.splice(0, MAX_LOGGED / 2)
}
