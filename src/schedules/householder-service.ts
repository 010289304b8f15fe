import type { Call } from './dependencies.js'
import type { Author } from './model/routine.js'
import type { ScheduleRecord } from './model/schedule-record.js'
import { endNow, handOver, pauseAll, resumeAll } from './requests/in-person.js'
import { loadRecord } from './requests/load.js'
import { runOnRequest, type RanOnRequest } from './requests/run-on-request.js'
import { ScheduleService } from './service.js'

/** A user's schedules on their own account pages, where they may do more than an assistant. */
export class HouseholderSchedules extends ScheduleService {
  readonly #call: Call

  constructor(call: Call) {
    super(call)
    this.#call = call
  }

  /** All the user's schedules, including those whose devices are hidden or gone. */
  record(): Promise<ScheduleRecord> {
    return loadRecord(this.#call)
  }

  /** Runs a routine now. Like every run, it may do only what assistants may do. */
  async runNow(id: string): Promise<RanOnRequest> {
    const [record, devices] = await Promise.all([this.record(), this.#call.home.unattended.devices()])
    return runOnRequest(this.#call, record, id, devices)
  }

  pauseAll(date: number): Promise<number> {
    return pauseAll(this.#call, date)
  }

  resumeAll(ids: readonly string[]): Promise<void> {
    return resumeAll(this.#call, ids)
  }

  endNow(id: string): Promise<boolean> {
    return endNow(this.#call, id)
  }

  handOver(id: string, author: Author): Promise<void> {
    return handOver(this.#call, id, author)
  }
}
