import { isDeepStrictEqual } from 'node:util'
import { asGatewayError, GatewayError, type ErrorCode } from '../../base/errors.js'
import type { Order } from '../../home/control/order.js'
import type { Home } from '../../home/home.js'
import type { User } from '../../rogo/records.js'
import { Ending } from './ending.js'
import type { Dependencies } from '../dependencies.js'
import { isDone, type Run, type RunOutcome } from './run.js'
import { limits, scheduleIn, type Book, type Schedule } from '../schedule.js'

/** Before the claim is taken, these are worth another try. */
const PASSING: readonly ErrorCode[] = ['cloud_error', 'timeout', 'rate_limited', 'store_unavailable', 'cancelled']

export interface Attempted {
  outcome: RunOutcome
  error?: unknown
  /** To be settled, now that the start is over. */
  ending?: Ending
  user?: User
}

/** One try of a start: it is planned from fresh records, claimed, given its end, and only then sent. */
export class StartAttempt {
  #claim: 'open' | 'won' | 'lost' = 'open'
  #ending: Ending | undefined

  constructor(
    private readonly dependencies: Dependencies,
    private readonly run: Run,
    private readonly home: Home,
  ) {}

  /** Throws only while the claim is open, and so nothing has been sent. */
  async make(): Promise<Attempted> {
    if (this.#isTooLate) return { outcome: (await this.#takeClaim()) ? 'missed' : 'interrupted' }
    const profile = this.home.user().catch(() => undefined)
    const verdict = await this.#send(async (orders) => this.#clearToSend(orders, await profile)).then(
      (): Attempted => ({ outcome: this.home.unattended.callResults.every(isDone) ? 'ok' : 'unconfirmed' }),
      (error: unknown) => this.#verdictOn(error),
    )
    return { ...verdict, ending: this.#ending, user: await profile }
  }

  #send(onPlanned: (orders: readonly Order[]) => Promise<void>): Promise<unknown> {
    const { action } = this.run.schedule
    return 'scene' in action
      ? this.home.unattended.activateScene(action.scene, undefined, { onPlanned })
      : this.home.unattended.control(action.targets, action.changes, onPlanned)
  }

  async #clearToSend(orders: readonly Order[], user: User | undefined): Promise<void> {
    const { book, schedule, dueAt } = this.run
    if (user?.userMode) throw new GatewayError('forbidden', 'The account is disabled.')
    if (this.#isTooLate) throw new GatewayError('timeout', 'It has become too late to send.')
    if (!(await this.#isStillWanted())) throw new GatewayError('cancelled', 'It was changed while it was planned.')
    if (!(await this.#takeClaim())) throw new GatewayError('not_done', 'It was started before.')
    this.dependencies.metrics.lateness.observe({ step: 'start' }, (Date.now() - dueAt) / 1000)
    if (schedule.durationMs === undefined) return
    const ending = (this.#ending = new Ending(schedule.durationMs))
    await this.dependencies.scheduleStore.update(book, (now) => ending.store(now, reentered(now, schedule), orders))
  }

  /** A slow cloud leaves time to take a device out of the schedule, or to end its connection. */
  async #isStillWanted(): Promise<boolean> {
    const { book, schedule, dueAt } = this.run
    const { scheduleStore, connections } = this.dependencies
    const [now, rights] = await Promise.all([scheduleStore.read(book), connections.findRights(schedule.connectionId)])
    const stored = now && scheduleIn(now, schedule.id)
    return Boolean(rights) && stored?.start?.runsAt === dueAt && isDeepStrictEqual(stored.action, schedule.action)
  }

  async #verdictOn(error: unknown): Promise<Attempted> {
    if (this.#claim === 'open') {
      if (PASSING.includes(asGatewayError(error).code)) throw error
      // It is refused now, but a replica that has died may have sent it.
      await this.#takeClaim()
    }
    if (this.#claim === 'lost') return { outcome: 'interrupted', error }
    const mayHaveHappened = this.home.unattended.callResults.some(({ status }) => status === 'unconfirmed')
    return { outcome: mayHaveHappened ? 'unconfirmed' : 'failed', error }
  }

  async #takeClaim(): Promise<boolean> {
    const { book, schedule, dueAt } = this.run
    this.#claim = (await this.dependencies.claims.take(book, schedule.id, dueAt)) ? 'won' : 'lost'
    return this.#claim === 'won'
  }

  get #isTooLate(): boolean {
    return Date.now() - this.run.dueAt > limits.latenessMs
  }
}

/** A cancel may have taken it out of the book since it was claimed. What is being sent still needs its end. */
function reentered(book: Book, schedule: Schedule): Schedule {
  if (!scheduleIn(book, schedule.id)) book.schedules.push({ ...schedule, start: undefined, end: undefined })
  return scheduleIn(book, schedule.id)!
}
