import type { Signal } from '../../base/abort.js'
import type { LogLevel } from '../../catalog/define.js'
import type { Invocation } from '../../catalog/pipeline.js'
import { reporters, type Notify } from './notifications.js'

/** What lasts from one request to the next, in the revisions up to 2025-11-25: a stored session, or an open socket. */
export interface Conversation {
  readonly id: string
  readonly logLevel?: LogLevel
  setLogLevel(level: LogLevel): Promise<void> | void
  subscribe(uri: string, invocation: Invocation): Promise<void>
  unsubscribe(uri: string): Promise<void> | void
}

/** What a transport gives with each message. */
export interface Exchange extends Omit<Invocation, 'progress' | 'log'> {
  conversation?: Conversation
  /** Sends a notification about this request, where the transport has a way to. */
  notify?: Notify
}

/** The exchange as the catalog takes it, with `progress` and `log` as far as the client asked for them. */
export function invocationFor(
  { caller, logger, requestId, traceparent, headers, departure, notify }: Exchange,
  signal: Signal | undefined,
  progressToken: unknown,
  logLevel: unknown,
): Invocation {
  const { progress, log } = notify ? reporters(notify, progressToken, logLevel) : {}
  return { caller, logger, requestId, traceparent, headers, signal, departure, progress, log }
}
