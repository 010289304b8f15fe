import type { Dispatcher } from 'undici'
import type { Signal } from '../base/abort.js'
import { Attempt } from './http-attempt.js'
import { CloudError } from './cloud-error.js'
import type { LargeAnswerCache } from './large-answer-cache.js'
import type { Answer, AnswerReport, CloudRequest, Outcome } from './request.js'

const MAX_READ_ATTEMPTS = 3
const FIRST_BACKOFF_MS = 100
const WORTH_RETRYING = new Set<Outcome>(['unreachable', 'server_error', 'malformed', 'rate_limited'])
/** After these outcomes, the gateway does not know whether the cloud acted on the request. */
const IN_DOUBT = new Set<Outcome>(['unreachable', 'server_error', 'malformed', 'too_large', 'timeout', 'cancelled'])

export interface Wire {
  pool: Dispatcher
  largeAnswerCache: LargeAnswerCache
  timeoutMs: number
  onAnswer?: (report: AnswerReport) => void
}

interface Waiter {
  resolve(answer: Answer): void
  reject(error: CloudError): void
  signal?: Signal
  onAbort?: () => void
}

/** One cloud request with all its attempts, under one deadline. Several callers can wait for the same request. */
export class Call {
  readonly #waiters = new Set<Waiter>()
  readonly #createdAt = performance.now()
  readonly #deadline: NodeJS.Timeout
  #backoff: NodeJS.Timeout | undefined
  #attempt: Attempt | undefined
  #attempts = 0
  #attemptedAt = this.#createdAt

  constructor(
    private readonly wire: Wire,
    readonly request: CloudRequest,
    private readonly options: Dispatcher.DispatchOptions,
    private readonly onSettled: (call: Call) => void,
  ) {
    this.#deadline = setTimeout(() => this.stop('timeout'), wire.timeoutMs)
  }

  /** Resolves if the cloud answered with `ok`, `not_found` or `refused`. It rejects for every other outcome. */
  wait(signal: Signal | undefined): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const waiter: Waiter = { resolve, reject, signal, onAbort: signal && (() => this.#leave(waiter)) }
      this.#waiters.add(waiter)
      signal?.addEventListener('abort', waiter.onAbort!)
    })
  }

  send(): void {
    this.#attempts++
    this.#attemptedAt = performance.now()
    this.#attempt = new Attempt(
      (response) => this.wire.largeAnswerCache.answerTo(this.request, response),
      (answer) => this.#answered(answer),
    )
    this.wire.pool.dispatch(this.options, this.#attempt)
  }

  stop(outcome: 'timeout' | 'cancelled' | 'busy'): void {
    this.#attempt?.abandon()
    this.#report(outcome)
    this.#settle({ outcome, retryAfterSeconds: outcome === 'busy' ? 1 : undefined })
  }

  #leave(waiter: Waiter): void {
    if (this.#waiters.size === 1) return this.stop('cancelled')
    this.#waiters.delete(waiter)
    waiter.reject(new CloudError('cancelled'))
  }

  #answered(answer: Answer): void {
    this.#report(answer.outcome)
    const delay = this.#retryDelay(answer)
    if (delay === undefined) this.#settle(answer)
    else this.#backoff = setTimeout(() => this.send(), delay)
  }

  #retryDelay({ outcome, retryAfterSeconds = 0 }: Answer): number | undefined {
    if (!WORTH_RETRYING.has(outcome) || this.request.kind !== 'read' || this.#attempts >= MAX_READ_ATTEMPTS) return
    const delay = retryAfterSeconds * 1000 + FIRST_BACKOFF_MS * 2 ** (this.#attempts - 1) * (0.5 + Math.random())
    return performance.now() + delay < this.#createdAt + this.wire.timeoutMs ? delay : undefined
  }

  #report(outcome: Outcome): void {
    const seconds = (performance.now() - this.#attemptedAt) / 1000
    this.wire.onAnswer?.({ operation: this.request.operation, outcome, seconds })
  }

  #settle(answer: Answer): void {
    clearTimeout(this.#deadline)
    clearTimeout(this.#backoff)
    const error = this.#errorFor(answer)
    for (const waiter of this.#waiters) {
      waiter.signal?.removeEventListener('abort', waiter.onAbort!)
      if (error) waiter.reject(error)
      else waiter.resolve(answer)
    }
    this.#waiters.clear()
    // V8 can keep this call in a queue's deleted entries until the next full collection. Drop the answer, so that it is
    // freed now.
    this.#attempt = undefined
    this.onSettled(this)
  }

  #errorFor({ outcome, status, retryAfterSeconds, cause }: Answer): CloudError | undefined {
    if (outcome === 'ok' || outcome === 'not_found' || outcome === 'refused') return undefined
    const mayHaveHappened = this.request.kind === 'write' && this.#attempt?.sent && IN_DOUBT.has(outcome)
    return new CloudError(outcome, { status, retryAfterSeconds, cause, mayHaveHappened })
  }
}
