import type { Owner } from '../../home/owner.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'

/** Well past the five minutes in which a start may still be sent. */
const KEPT_SECONDS = 3600

/** One for each start, taken just before it is sent. That is what makes it run at most once. */
export class Claims {
  readonly #records: SealedRecords<Owner>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, 'schedules:claim')
  }

  /** False if another has taken it. */
  take({ projectId, userId }: Owner, scheduleId: string, runsAt: number): Promise<boolean> {
    const owner = { projectId, userId }
    return this.#records.create(claimId(owner, scheduleId, runsAt), owner, KEPT_SECONDS)
  }

  async isTaken(owner: Owner, scheduleId: string, runsAt: number): Promise<boolean> {
    return (await this.#records.get(claimId(owner, scheduleId, runsAt))) !== undefined
  }
}

function claimId({ projectId, userId }: Owner, scheduleId: string, runsAt: number): string {
  return `${projectId} ${userId} ${scheduleId} ${runsAt}`
}
