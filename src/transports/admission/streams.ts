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

/** Why the gateway closes a stream. With `reconnect`, as at a shutdown, the client's token is still valid. */
export type CloseReason = 'revoked' | 'expired' | 'reconnect'

export interface StreamHolder {
  caller: Caller
  /** Checks the stream's connection again. It rejects as `unauthenticated` if the connection or its project is gone. */
  readmit: () => Promise<Caller>
  /**
   * When the stream's token expires. The stream must end then: the gateway learns that a user is disabled only when
   * their token is refreshed.
   */
  expiresAt: number
  /**
   * Whether the stream may stay open after its token has expired. That suits a stream whose messages bring their own
   * tokens.
   */
  mayStay?: () => boolean
  /** The session whose notifications the stream carries. */
  sessionId?: string
  /** Called at each ping interval. */
  ping?: () => void
  /** Closes the stream from the gateway's side. */
  close: (reason: CloseReason) => void
}

export interface StreamsOptions {
  store: Store
  metrics: Metrics
  pingIntervalMs: number
  onConnectionEnded: (connectionId: string, listener: () => void) => Stop
}

/**
 * Tracks the open streams of all transports. It limits their number for each user, pings them, and closes them when
 * their access ends.
 */
export class Streams {
  readonly #open = new Set<(reason: CloseReason) => void>()
  #closing = false

  constructor(private readonly options: StreamsOptions) {}

  /** Registers a stream, and throws if the user has too many. Call the returned function when the stream has ended. */
  async open({ caller, readmit, expiresAt, mayStay, sessionId, ping, close }: StreamHolder): Promise<Stop> {
    const { store, metrics, pingIntervalMs, onConnectionEnded } = this.options
    const index = indexOf(caller.project.id, caller.userId)
    const id = sessionId ? `${randomUUID()} ${sessionId}` : randomUUID()
    // The stream's entry expires after a few missed pings, so a dead replica does not use up the user's limit.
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
    // The store may have been down when a revocation was announced, so check the connection again. An outage does not
    // end the stream.
    const check = (): void =>
      void Promise.all([readmit(), holdPlace()]).then(
        ([now]) => {
          // The project's key has changed, and the stream's subscriptions would keep using the old one.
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
    // The connection may also have ended between the request's own check and this moment.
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
