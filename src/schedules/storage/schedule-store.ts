import { DAY } from '../../base/time-words.js'
import { ownerKey, type Owner } from '../../home/owner.js'
import { withLock } from '../../store/lock.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import type { JobQueue, Job } from '../../queue/job-queue.js'
import { isPending, type Book } from '../schedule.js'

/** Longer than any schedule can wait, so that only a book whose jobs were lost runs out. */
const KEPT_SECONDS = (400 * DAY) / 1000
const WAIT_MS = 15_000
const ID_LENGTH = 22
export const BOOKS = 'schedules:book'

/** What a job is for. Its id says no more than this. */
export type Task = { bookId: string } & ({ step: 'start' | 'end'; scheduleId: string } | { step: 'watch' })

export function taskOf(jobId: string): Task {
  const [bookId = '', step, scheduleId = ''] = jobId.split('.')
  return step === 'start' || step === 'end' ? { bookId, step, scheduleId } : { bookId, step: 'watch' }
}

function bookIdOf({ keyring }: Storage, owner: Owner): string {
  return keyring.digest('schedule-book', ownerKey(owner)).slice(0, ID_LENGTH)
}

/** For reading alone, which needs no queue. */
export function readBook(storage: Storage, owner: Owner): Promise<Book | undefined> {
  return new SealedRecords<Book>(storage, BOOKS).get(bookIdOf(storage, owner))
}

/** Each user's schedules in one sealed record, kept in step with the queue of what is due. */
export class ScheduleStore {
  readonly #records: SealedRecords<Book>

  constructor(
    private readonly storage: Storage,
    private readonly queue: Pick<JobQueue, 'add' | 'remove'>,
    private readonly watchIntervalMs: number,
  ) {
    this.#records = new SealedRecords(storage, BOOKS)
  }

  read(owner: Owner): Promise<Book | undefined> {
    return readBook(this.storage, owner)
  }

  /** A job is queued before its record is written. So one that finds nothing waits for the writer, and looks again. */
  async find<Found>(
    bookId: string,
    pick: (book: Book) => Found | undefined,
  ): Promise<{ book: Book; found: Found } | undefined> {
    const look = async (): Promise<{ book: Book; found: Found } | undefined> => {
      const book = await this.#records.get(bookId)
      const found = book && pick(book)
      return book && found !== undefined ? { book, found } : undefined
    }
    return (await look()) ?? this.#alone(bookId, look)
  }

  /** Changes a book in place, while no other replica does. Nothing is stored if `change` throws. */
  update<Result>(
    { projectId, userId, apiKey }: Omit<Book, 'schedules'>,
    change: (book: Book) => Result | Promise<Result>,
  ): Promise<Result> {
    const bookId = bookIdOf(this.storage, { projectId, userId })
    return this.#alone(bookId, async () => {
      const book = (await this.#records.get(bookId)) ?? { projectId, userId, apiKey, schedules: [] }
      const [written, before] = [JSON.stringify(book), this.#jobsOf(bookId, book)]
      const result = await change(book)
      book.schedules = book.schedules.filter(isPending)
      if (JSON.stringify(book) !== written) await this.#write(bookId, book, before)
      return result
    })
  }

  watchAgain(bookId: string): Promise<void> {
    const { id, dueAt } = this.#nextWatch(bookId)
    return this.queue.add(id, dueAt)
  }

  /** Every replica picks the same moments for a book, so there is one job for each. Books differ, to spread the reads. */
  #nextWatch(bookId: string): Job {
    const phase = Buffer.from(bookId, 'base64url').readUInt32BE() % this.watchIntervalMs
    const dueAt = (Math.floor((Date.now() - phase) / this.watchIntervalMs) + 1) * this.watchIntervalMs + phase
    return { id: `${bookId}.watch`, dueAt }
  }

  /** A job without a record is ignored, but a record without a job would never run. So the jobs come first. */
  async #write(bookId: string, book: Book, before: Job[]): Promise<void> {
    const after = this.#jobsOf(bookId, book)
    const isWatched = hasTriggers(book)
    const added = after.filter((job) => !includes(before, job))
    await Promise.all([
      ...added.map(({ id, dueAt }) => this.queue.add(id, dueAt)),
      isWatched && this.watchAgain(bookId),
    ])
    // A trigger on a smoke alarm may wait for years.
    const lifetime = isWatched ? undefined : KEPT_SECONDS
    await (book.schedules.length > 0 ? this.#records.set(bookId, book, lifetime) : this.#records.delete(bookId))
    const dropped = before.filter((job) => !includes(after, job) && job.dueAt > Date.now())
    await Promise.all(dropped.map(({ id, dueAt }) => this.queue.remove(id, dueAt)))
  }

  #jobsOf(bookId: string, book: Book): Job[] {
    const steps = book.schedules.flatMap(({ id, start, end }) => [
      ...(start?.runsAt === undefined ? [] : [{ id: `${bookId}.start.${id}`, dueAt: start.runsAt }]),
      ...(end?.settings.length ? [{ id: `${bookId}.end.${id}`, dueAt: end.tryAt }] : []),
    ])
    return hasTriggers(book) ? [...steps, this.#nextWatch(bookId)] : steps
  }

  #alone<Result>(bookId: string, work: () => Promise<Result>): Promise<Result> {
    return withLock(this.storage.store, `${this.#records.key(bookId)}:writing`, WAIT_MS, work)
  }
}

function hasTriggers({ schedules }: Book): boolean {
  return schedules.some(({ start }) => start?.trigger)
}

function includes(jobs: Job[], { id, dueAt }: Job): boolean {
  return jobs.some((job) => job.id === id && job.dueAt === dueAt)
}
