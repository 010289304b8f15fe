import type { Signal } from '../base/abort.js'
import type { Turns } from '../base/turns.js'
import type { CloudFault } from './cloud-error.js'

export type Operation =
  | 'login'
  | 'refresh'
  | 'user'
  | 'find_user'
  | 'locations'
  | 'groups'
  | 'create_group'
  | 'devices'
  | 'device'
  | 'update_device'
  | 'delete_device'
  | 'device_state'
  | 'location_states'
  | 'control'
  | 'scenes'
  | 'scene_commands'
  | 'schedules'
  | 'triggers'
  | 'activate_scene'
  | 'thing_statuses'

export interface CloudRequest {
  operation: Operation
  /** Only a read is retried or shared. A sign-in is sent once, like a write, but changes no home. */
  kind: 'read' | 'write' | 'sign-in'
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE'
  /** The part of the path after `/iot-core`. */
  path: string
  body?: object
}

/** What ties a cloud request to the call that caused it. */
export interface Trace {
  signal?: Signal
  requestId?: string
  traceparent?: string
}

export type Outcome = 'ok' | CloudFault

/** An HTTP response, with its body decompressed. */
export interface RawResponse {
  status: number
  body: Buffer
  retryAfter: string | undefined
}

/** How one attempt ended. */
export interface Answer {
  outcome: Outcome
  body?: unknown
  /** A large answer is decoded once, and its callers share the records. Like cached ones, they must not be changed. */
  large?: { records?: unknown[]; turns: Turns }
  status?: number
  /** The error's body was not JSON, which suggests that a proxy sent it. */
  plainText?: boolean
  retryAfterSeconds?: number
  cause?: unknown
}

/** One attempt, as the metrics record it. Both labels have a fixed set of values. */
export interface AnswerReport {
  operation: Operation
  outcome: Outcome
  seconds: number
}
