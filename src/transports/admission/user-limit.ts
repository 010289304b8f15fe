import type { Settings } from '../../settings/config.js'
import { GatewayError } from '../../base/errors.js'
import { unlessUnavailable, type Store } from '../../store/store.js'
import { LocalCounter } from './local-counter.js'

/** The rate limit of one user. It counts messages in the store, so it holds across transports and replicas. */
export class UserLimit {
  readonly #lateCancellations: LocalCounter
  /** Counts while the store takes no writes, since a plain "off" must still get through then. */
  readonly #localMessages: LocalCounter

  constructor(
    private readonly store: Store,
    private readonly settings: Settings,
  ) {
    this.#lateCancellations = new LocalCounter(settings.RATE_LIMIT_WINDOW)
    this.#localMessages = new LocalCounter(settings.RATE_LIMIT_WINDOW)
  }

  /** Throws once the user is over the limit. */
  async spend(projectId: string, userId: string, messages: number): Promise<void> {
    const { ENABLE_RATE_LIMIT, RATE_LIMIT_MAX, RATE_LIMIT_WINDOW } = this.settings
    if (!ENABLE_RATE_LIMIT) return
    const key = `rate:${projectId}:${userId}`
    const shared = await this.store.increment(key, RATE_LIMIT_WINDOW, messages).catch(unlessUnavailable)
    const { count, ttlMs } = shared ?? { count: this.#localMessages.add(key, messages), ttlMs: RATE_LIMIT_WINDOW }
    if (count > RATE_LIMIT_MAX) throw tooManyRequests(RATE_LIMIT_MAX, RATE_LIMIT_WINDOW, ttlMs)
  }

  /**
   * Whether a user who is over the limit may still cancel a call. They may cancel as many calls as they could start.
   */
  mayCancel(projectId: string, userId: string, cancellations: number): boolean {
    return this.#lateCancellations.add(`${projectId}:${userId}`, cancellations) <= this.settings.RATE_LIMIT_MAX
  }
}

export function tooManyRequests(max: number, windowMs: number, ttlMs: number): GatewayError {
  const retryAfterSeconds = Math.max(1, Math.ceil(ttlMs / 1000))
  const message = `Too many requests: the limit is ${max} in ${windowMs / 1000} s. Try again in ${retryAfterSeconds} s.`
  return new GatewayError('rate_limited', message, { retryAfterSeconds })
}
