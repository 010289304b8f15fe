import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { now } from '../../../base/clock.js'
import type { Owner } from '../../../home/owner.js'
import { withLock } from '../../../store/lock.js'
import { SealedRecords, type Storage } from '../../../store/sealed-records.js'
import { emptyRecord, mergeInto, type RecordOwner, type ScheduleRecord } from '../../model/schedule-record.js'
import { readRecord, recordIdOf, type ScheduleStore } from '../schedule-store.js'
import { recordOfBook, type Book } from './book.js'

export const BOOKS = 'schedules:book'
const WAIT_MS = 15_000
/** Longer than the usual wait for a device's report. */
const MAX_START_WAIT_MS = 7000
const POLL_MS = 100
/** Much longer than the five minutes in which a start may still be sent. */
const CLAIM_SECONDS = 3600

/** A user's record with what release 8935d65 has stored for them, for the commands that only read. */
export async function readWithBook(storage: Storage, owner: RecordOwner): Promise<ScheduleRecord> {
  const record = (await readRecord(storage, owner)) ?? emptyRecord(owner)
  const book = await new SealedRecords<Book>(storage, BOOKS).get(recordIdOf(storage, owner))
  if (book) mergeInto(record, recordOfBook(book, now()))
  return record
}

/** The schedules of release 8935d65, whose replicas may share the store during an upgrade. */
export class Books {
  readonly #books: SealedRecords<Book>
  readonly #claims: SealedRecords<Owner & { byRoutine?: true }>

  constructor(private readonly scheduleStore: ScheduleStore) {
    this.#books = new SealedRecords(scheduleStore.storage, BOOKS)
    this.#claims = new SealedRecords(scheduleStore.storage, 'schedules:claim')
  }

  /**
   * Moves a user's book, if there is one, into their record, which has the same id. It first waits for release 8935d65
   * to store the outcome of its starts. Otherwise their ends would be delayed, as after a crash.
   */
  async adopt(recordId: string): Promise<void> {
    if (!(await this.#books.get(recordId))) return
    // Release 8935d65 holds this lock while it writes a book.
    const lock = `${this.#books.key(recordId)}:writing`
    const giveUpAt = performance.now() + MAX_START_WAIT_MS
    const move = (): Promise<boolean> => this.#move(recordId, performance.now() < giveUpAt)
    while (!(await withLock(this.scheduleStore.storage.store, lock, WAIT_MS, move))) await sleep(POLL_MS)
  }

  /**
   * Claims a start as release 8935d65 does, so that only one of the two releases sends it. False if that one was first.
   */
  async claim({ projectId, userId }: Owner, scheduleId: string, runsAt: number): Promise<boolean> {
    // A book that was copied and not deleted would bring the start back after it has run.
    await this.adopt(this.scheduleStore.idOf({ projectId, userId }))
    const id = `${projectId} ${userId} ${scheduleId} ${runsAt}`
    if (await this.#claims.create(id, { projectId, userId, byRoutine: true }, CLAIM_SECONDS)) return true
    return (await this.#claims.get(id))?.byRoutine ?? false
  }

  /** Moves a book. False if the move must wait, because one of the book's starts is being sent. */
  async #move(recordId: string, mayWait: boolean): Promise<boolean> {
    const book = await this.#books.get(recordId)
    if (!book) return true
    if (mayWait && book.schedules.some(({ end }) => (end?.startingUntil ?? 0) > now())) return false
    await this.scheduleStore.update(book, (record) => mergeInto(record, recordOfBook(book, now())))
    // If this replica has stalled and lost the lock, the book may be a newer one.
    await this.#books.update(recordId, (stored) => (isDeepStrictEqual(stored, book) ? undefined : stored))
    return true
  }
}
