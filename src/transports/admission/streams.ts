import { randomUUID } from 'node:crypto'
import type { Caller } from '../../base/caller.js'
import { GatewayError } from '../../base/errors.js'
import { MAX_STREAMS_PER_USER } from '../../base/limits.js'
import type { Metrics } from '../../base/metrics.js'
import type { Stop, Store } from '../../store/store.js'

/** The longest that a timer can wait. */
const MAX_DELAY_MS = 2 ** 31 - 1
/** A timer may fire a moment before the clock says that its time has come. */
const TIMER_SLACK_MS = 5

/** After `reconnect`, as at a shutdown, the client's token is still good. */
export type CloseReason = 'revoked' | 'expired' | 'reconnect'

export interface StreamHolder {
  caller: Caller
  /** Rejects as `unauthenticated` once the connection or its project is gone. */
  readmit: () => Promise<Caller>
  /**
   * When its token does. The cloud is asked about a user only at a refresh, so a stream that outlived its token would
   * go on serving a disabled user.
   */
  expiresAt: number
  /** Asked from then on, for a stream whose messages bring tokens of their own. */
  mayStay?: () => boolean
  /** The session whose notifications it carries. */
  sessionId?: string
  /** Called at each ping interval. */
  ping?: () => void
  /** Ends the stream from our side. */
  close: (reason: CloseReason) => void
}

export interface StreamsOptions {
  store: Store
  metrics: Metrics
  pingIntervalMs: number
  onConnectionEnded: (connectionId: string, listener: () => void) => Stop
}

/** Every long-lived stream, whatever its transport: limits them by user, pings them, and ends them with their access. */
export class Streams {
  readonly #open = new Set<(reason: CloseReason) => void>()
  #closing = false

  constructor(private readonly options: StreamsOptions) {}

  /** Throws if the user has too many. Call what it gives when the stream has ended. */
  async open({ caller, readmit, expiresAt, mayStay, sessionId, ping, close }: StreamHolder): Promise<Stop> {
    const { store, metrics, pingIntervalMs, onConnectionEnded } = this.options
    const index = indexOf(caller.project.id, caller.userId)
    const id = sessionId ? `${randomUUID()} ${sessionId}` : randomUUID()
    // The place of a stream whose replica died frees itself after a few missed pings.
    const holdPlace = (): Promise<void> => store.addMember(index, id, Math.max(30, (3 * pingIntervalMs) / 1000))
    const freePlace = (): Promise<void> => store.removeMember(index, id).catch(() => undefined)

    await holdPlace()
    if ((await store.members(index)).length > MAX_STREAMS_PER_USER) {
      await freePlace()
      const message = `A user may hold at most ${MAX_STREAMS_PER_USER} open streams. Close one first.`
      throw new GatewayError('rate_limited', message, { retryAfterSeconds: 30 })
    }
    if (this.#closing) {
      await freePlace()
      throw new GatewayError('store_unavailable', 'This replica is shutting down. Try again.', { retryAfterSeconds: 1 })
    }

    const release = (): void => {
      if (!this.#open.delete(end)) return
      clearInterval(timer)
      clearTimeout(expiry)
      stopListening()
      metrics.openStreams.dec()
      void freePlace()
    }
    const end = (reason: CloseReason): void => {
      if (!this.#open.has(end)) return
      release()
      close(reason)
    }
    // Asking again covers a revocation that was announced while the store was away. An outage alone ends nothing.
    const check = (): void =>
      void Promise.all([readmit(), holdPlace()]).then(
        ([now]) => {
          // Its subscriptions would go on polling with the project's old key.
          if (now.project.apiKey !== caller.project.apiKey) end('reconnect')
        },
        (error: unknown) => {
          if (error instanceof GatewayError && error.code === 'unauthenticated') end('revoked')
        },
      )
    const endIfExpired = (): void => void (Date.now() >= expiresAt && !mayStay?.() && end('expired'))
    const expiry = setTimeout(endIfExpired, delayUntil(expiresAt))
    const timer = setInterval(() => {
      endIfExpired()
      if (!this.#open.has(end)) return
      ping?.()
      check()
    }, pingIntervalMs)
    const stopListening = onConnectionEnded(caller.connectionId, () => end('revoked'))
    this.#open.add(end)
    metrics.openStreams.inc()
    // It also covers one between the request's own check and now.
    setImmediate(() => this.#open.has(end) && check())
    return release
  }

  /** The user's sessions that have a stream open, on any replica. */
  async sessionsOf(projectId: string, userId: string): Promise<string[]> {
    const places = await this.options.store.members(indexOf(projectId, userId))
    return places.flatMap((place) => place.split(' ').slice(1))
  }

  closeAll(): void {
    this.#closing = true
    for (const end of [...this.#open]) end('reconnect')
  }
}

function delayUntil(time: number): number {
  return Math.min(Math.max(0, time - Date.now()) + TIMER_SLACK_MS, MAX_DELAY_MS)
}

function indexOf(projectId: string, userId: string): string {
  return `streams:${projectId}:${userId}`
}
