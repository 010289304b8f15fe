import { setTimeout as sleep } from 'node:timers/promises'
import { GatewayError } from '../../base/errors.js'
import { ownerKey, type Owner } from '../../home/owner.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import {
  dropWhatIsOver,
  emptyRecord,
  isEmpty,
  type RecordOwner,
  type ScheduleRecord,
} from '../model/schedule-record.js'
import type { ScheduleJobs } from './schedule-jobs.js'

export const SCHEDULE_RECORDS = 'routines:record'
const ID_LENGTH = 22
const RETRY_MS = 500

interface Updated<Result> {
  record: ScheduleRecord
  result: Result
}

interface UpdateOptions {
  /** The user's own job makes this write. That job queues the next one when it ends, and comes again if it dies. */
  byJob?: boolean
}

/** The id that stands for a user in jobs and keys. It reveals nothing about the user. */
export function recordIdOf({ keyring }: Storage, owner: Owner): string {
  return keyring.digest('schedule-book', ownerKey(owner)).slice(0, ID_LENGTH)
}

/** Reads a record without a `ScheduleStore`, and so without a queue. */
export function readRecord(storage: Storage, owner: Owner): Promise<ScheduleRecord | undefined> {
  return new SealedRecords<ScheduleRecord>(storage, SCHEDULE_RECORDS).get(recordIdOf(storage, owner))
}

/** Each user's routines, runs and holds in one sealed record, whose jobs are kept in step with it. */
export class ScheduleStore {
  readonly #records: SealedRecords<ScheduleRecord>
  #isClosed = false

  constructor(
    readonly storage: Storage,
    readonly jobs: ScheduleJobs,
  ) {
    this.#records = new SealedRecords(storage, SCHEDULE_RECORDS)
  }

  idOf(owner: Owner): string {
    return recordIdOf(this.storage, owner)
  }

  get(recordId: string): Promise<ScheduleRecord | undefined> {
    return this.#records.get(recordId)
  }

  async read(owner: RecordOwner): Promise<ScheduleRecord> {
    return (await this.get(this.idOf(owner))) ?? emptyRecord(owner)
  }

  /**
   * Changes a record in place, and stores it only if nobody else has written meanwhile. Otherwise `change` runs again,
   * so it must do nothing but change the record. Nothing is stored if it throws.
   */
  async update<Result>(
    owner: RecordOwner,
    change: (record: ScheduleRecord) => Result,
    { byJob = false }: UpdateOptions = {},
  ): Promise<Updated<Result>> {
    const id = this.idOf(owner)
    let updated!: Updated<Result>
    let afterWriting: (() => Promise<void>) | undefined
    await this.#records.update(id, async (stored) => {
      const record = stored ?? emptyRecord(owner)
      const before = this.jobs.needsOf(record)
      updated = { record, result: change(record) }
      dropWhatIsOver(record)
      afterWriting = await this.jobs.addForChange(id, record, byJob ? { ...before, wakeAt: undefined } : before)
      return isEmpty(record) ? undefined : record
    })
    await afterWriting?.()
    return updated
  }

  /**
   * Like `update`, but retries until the store is back or the gateway closes. Use it after a command has been sent. A
   * try that failed may still have been stored, so `change` may find its own work done.
   */
  async updateWithRetries<Result>(
    owner: RecordOwner,
    change: (record: ScheduleRecord) => Result,
    options?: UpdateOptions,
  ): Promise<Updated<Result>> {
    for (;;) {
      try {
        return await this.update(owner, change, options)
      } catch (error) {
        const isTemporary = error instanceof GatewayError && ['store_unavailable', 'timeout'].includes(error.code)
        if (!isTemporary || this.#isClosed) throw error
        await sleep(RETRY_MS, undefined, { ref: false })
      }
    }
  }

  close(): void {
    this.#isClosed = true
  }
}
