import { messageOf } from '../common/results.js'
import { callTool } from './host.js'
import { mayHaveHappened } from './reason.js'
import { targetOf, type Row } from './rows.js'
import { GRACE_MS, nextTimeOf, timerOf, type Schedule, type Timer } from './schedule.js'

/** Listing schedules costs several reads of the cloud, so most reads of the home go without it. */
const KEPT_MS = 2 * 60_000

interface ScheduleList {
  /** Absent if the home's time zone is not known. */
  now?: string
  schedules: Schedule[]
  note?: string
}

export interface Cancellation {
  status: 'pending' | 'cancelled' | 'staysAsItIs' | 'hadBegun' | 'over' | 'unanswered' | 'failed'
  error?: unknown
}

/** The home's pending schedules, and what became of cancelling them. */
export class Timers {
  /** Why the cards may lack a timer. */
  gap?: 'unreadable' | 'incomplete'
  zoneKnown = true
  #schedules: Schedule[] = []
  readonly #cancellations = new Map<string, Cancellation>()
  #clockErrorMs = 0
  #askedAt = -Infinity
  #listedAt = 0
  #latestRead = 0

  constructor(private readonly changed: () => void) {}

  /** By the gateway's clock, since the browser's may be wrong. */
  get now(): number {
    return Date.now() + this.#clockErrorMs
  }

  of(row: Row): Timer[] {
    return this.#schedules.flatMap((schedule) => timerOf(row, schedule, this.#listedAt) ?? [])
  }

  cancellationOf(row: Row): Cancellation | undefined {
    return this.#cancellations.get(targetOf(row))
  }

  /** Reads if the list is old, or if one of its steps has just come due. */
  readIfDue(): void {
    const times = this.#schedules.map((schedule) => Date.parse(nextTimeOf(schedule) ?? ''))
    const cameDue = times.some((time) => time <= this.now && this.#askedAt <= time + GRACE_MS)
    if (cameDue || this.now - this.#askedAt >= KEPT_MS) this.refresh()
  }

  refresh(): void {
    for (const [target, { status }] of this.#cancellations) if (status !== 'pending') this.#cancellations.delete(target)
    void this.#read()
  }

  /** Takes this one device out of this one schedule. */
  async cancel(row: Row, { id }: Timer): Promise<void> {
    const device = targetOf(row)
    this.#cancellations.set(device, { status: 'pending' })
    this.changed()
    const outcome = await callTool<{ note?: string }>('cancel_schedule', { id, device }).then(successOf, failureOf)
    await this.#read()
    this.#cancellations.set(device, outcome)
    this.changed()
  }

  async #read(): Promise<void> {
    const read = ++this.#latestRead
    this.#askedAt = this.now
    const list = await callTool<ScheduleList>('list_schedules', {}).catch(() => undefined)
    if (read !== this.#latestRead) return
    // If the list cannot be read, no timer is shown. Somebody might rely on a timer that is gone to stop a pump.
    this.#schedules = list?.schedules ?? []
    this.gap = list ? gapIn(list) : 'unreadable'
    this.zoneKnown = list?.now !== undefined
    if (list?.now) this.#clockErrorMs = Date.parse(list.now) - Date.now()
    this.#askedAt = this.#listedAt = this.now
    this.changed()
  }
}

function gapIn({ note }: ScheduleList): 'incomplete' | undefined {
  return note?.includes('schedules are not shown') ? 'incomplete' : undefined
}

/** The gateway's note decides, since a duration may have started after the list was read. */
function successOf({ note = '' }: { note?: string }): Cancellation {
  if (note.includes('had already begun')) return { status: 'hadBegun' }
  return { status: note.includes('stays as it is') ? 'staysAsItIs' : 'cancelled' }
}

function failureOf(error: unknown): Cancellation {
  if (mayHaveHappened(error)) return { status: 'unanswered' }
  return /schedule .* was not found/.test(messageOf(error)) ? { status: 'over' } : { status: 'failed', error }
}
