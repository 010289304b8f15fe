import type { DemoProject } from './accounts.js'

const MAX_LOGGED = 4000

export interface LoggedRequest {
  method: string
  /** After `/iot-core`, still encoded, without the query. */
  path: string
  /** Undefined for an unknown key. */
  project: DemoProject | undefined
  /** Left out for a sign-in: someone may type a real password into the demo. */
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

/** Keeps at least the latest half of `MAX_LOGGED` entries, and trims seldom. */
export function append<T>(log: T[], entry: T): void {
  if (log.push(entry) > MAX_LOGGED) log.splice(0, MAX_LOGGED / 2)
}
