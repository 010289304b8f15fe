import { withLock } from '../store/lock.js'
import { keyName, SealedRecords, type Storage } from '../store/sealed-records.js'
import type { Banner } from './account-frame.js'

/** Long enough to sign in again before the page shows it. */
const WAITING_SECONDS = 30 * 60
const SUCCESS_SECONDS = 60
const MAX_OUTCOME_LENGTH = 16_000
/** A second tap comes while the first is under way, or just after it. */
const REPEAT_SECONDS = 10
const FIRST_TAP_WAIT_MS = 30_000

/** What came of a form. */
export interface FormOutcome {
  banner?: Banner
  /** The status of a refusal. A form that was carried out has none. */
  status?: number
  /** The fields of a form that was not carried out, for the page to fill in again. */
  typed?: Record<string, string>
  /** Anything else that the page shows once, as a small JSON value. */
  detail?: unknown
  /** The path below `/account` to go to next, if it is not the form's own page. */
  to?: string
  /** The form sets a state, so a repeated request should set it again and not be taken for a second tap. */
  safeToRepeat?: boolean
}

/** A record names its user, if one is signed in, so that `user erase` finds it. */
type Stored = { outcome: FormOutcome; projectId?: string; userId?: string }
type User = Omit<Stored, 'outcome'>

/** Carries a form's outcome across the redirect that follows it, and to a second tap on the same button. */
export class FormOutcomes {
  readonly #waiting: SealedRecords<Stored>
  readonly #recent: SealedRecords<Stored>

  constructor(private readonly storage: Storage) {
    this.#waiting = new SealedRecords(storage, 'pages:form-outcome')
    this.#recent = new SealedRecords(storage, 'pages:sent-form')
  }

  /** Keeps an outcome until this browser next opens the page at `path`. */
  leave(browserId: string, path: string, outcome: FormOutcome, user: User = {}): Promise<void> {
    const fits = JSON.stringify(outcome).length <= MAX_OUTCOME_LENGTH
    const kept = fits ? outcome : { banner: outcome.banner }
    // A message of success expires soon, because it may no longer be true when somebody reads it later.
    const ttl = outcome.banner && !outcome.status ? SUCCESS_SECONDS : WAITING_SECONDS
    return this.#waiting.set(placeOf(browserId, path), { outcome: kept, ...user }, ttl)
  }

  async peek(browserId: string, path: string): Promise<FormOutcome | undefined> {
    return (await this.#waiting.get(placeOf(browserId, path)))?.outcome
  }

  /** Gives the outcome that waits for this page, once. */
  async take(browserId: string, path: string): Promise<FormOutcome | undefined> {
    const outcome = await this.peek(browserId, path)
    if (outcome) await this.#waiting.delete(placeOf(browserId, path))
    return outcome
  }

  /** Carries out a form, unless the very same form has just been carried out. Then it gives that outcome again. */
  once(form: string, act: () => Promise<FormOutcome>, user: User = {}): Promise<FormOutcome> {
    const lock = keyName(this.storage, 'pages:form-lock', form)
    return withLock(this.storage.store, lock, FIRST_TAP_WAIT_MS, async () => {
      const earlier = await this.#recent.get(form)
      if (earlier) return earlier.outcome
      const outcome = await act()
      if (!outcome.status && !outcome.safeToRepeat) await this.#recent.set(form, { outcome, ...user }, REPEAT_SECONDS)
      return outcome
    })
  }
}

function placeOf(browserId: string, path: string): string {
  return `${browserId} ${path.split(/[?#]/, 1)[0]}`
}
