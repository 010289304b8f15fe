import type { Signal } from '../../base/abort.js'
import type { LogLevel } from '../../catalog/define.js'
import type { Invocation } from '../../catalog/pipeline.js'
import { reporters, type Notify } from './notifications.js'

/**
 * The state that a client keeps between requests, in the revisions up to 2025-11-25. It is a session or an open socket.
 */
export interface Conversation {
  readonly id: string
  readonly logLevel?: LogLevel
  setLogLevel(level: LogLevel): Promise<void> | void
  subscribe(uri: string, invocation: Invocation): Promise<void>
  unsubscribe(uri: string): Promise<void> | void
}

/** What a transport passes along with each message. */
export interface Exchange extends Omit<Invocation, 'progress' | 'log'> {
  conversation?: Conversation
  /** Sends a notification about this request. It is absent if the transport cannot send notifications. */
  notify?: Notify
}

/** Converts an exchange for the catalog. `progress` and `log` send only what the client has asked for. */
export function invocationFor(
  { caller, logger, requestId, traceparent, headers, departure, notify }: Exchange,
  signal: Signal | undefined,
  progressToken: unknown,
  logLevel: unknown,
): Invocation {
  const { progress, log } = notify ? reporters(notify, progressToken, logLevel) : {}
  return { caller, logger, requestId, traceparent, headers, signal, departure, progress, log }
}
