/**
 * Each queue's keys start with its prefix and its name. `due` is the one queue of release 8935d65. That release never
 * looks under the prefix `queue`, so it takes none of the newer jobs while it shares a store with this one.
 */
export const QUEUE_PREFIXES = { routines: 'queue', notices: 'queue', history: 'queue', due: 'schedules' }

export type QueueName = keyof typeof QUEUE_PREFIXES

export const QUEUE_NAMES = Object.keys(QUEUE_PREFIXES) as QueueName[]

export type JobHandler = (id: string, dueAt: number) => Promise<void>

/** A job carries no data. Its id names a stored record, and holds neither `@` nor `:`. */
export interface Job {
  id: string
  dueAt: number
}

export interface JobCounts {
  /** How many jobs are stored and not running. */
  waiting: number
  /** How many of the waiting jobs are due. This includes jobs that have failed and wait for another try. */
  overdue: number
}

export interface WorkOptions {
  /** How many jobs of this queue one replica runs at once. */
  concurrency?: number
}

/** Runs jobs at their times. A queue that cannot reach its store rejects quickly, with `store_unavailable`. */
export interface JobQueue {
  /**
   * Stores a job. Adding the same id and time again changes nothing, but the same id with another time is a second job.
   */
  add(id: string, dueAt: number): Promise<void>
  /**
   * Tries to remove a job. It never rejects and may leave the job, so a handler must ignore a job whose record is gone.
   */
  remove(id: string, dueAt: number): Promise<void>
  /**
   * Starts to run jobs on this replica. Each job reaches `handler` at least once, and never early.
   * If `handler` rejects, or its process dies, the job comes again soon, however often that happens.
   */
  start(handler: JobHandler, options?: WorkOptions): Promise<void>
  counts(): Promise<JobCounts>
}

/** A queue with the further methods that only `JobQueues` calls. */
export interface OpenQueue extends JobQueue {
  /** Throws if the queue was started, and cannot take jobs just now. */
  expectWorking(): void
  /** Takes no more jobs, and waits for the running ones. It is safe to call twice. */
  drain(): Promise<void>
}

/** The queues of one process. */
export class JobQueues {
  readonly #opened = new Map<QueueName, OpenQueue>()

  constructor(
    private readonly open: (name: QueueName) => OpenQueue,
    private readonly disconnect?: () => void,
  ) {}

  get(name: QueueName): JobQueue {
    const queue = this.#opened.get(name) ?? this.open(name)
    this.#opened.set(name, queue)
    return queue
  }

  /** The queues that this process has asked for. */
  get inUse(): QueueName[] {
    return [...this.#opened.keys()]
  }

  /** Throws `store_unavailable` if a started queue cannot take jobs just now. */
  expectWorking(): void {
    for (const queue of this.#opened.values()) queue.expectWorking()
  }

  /** Takes no more jobs, and gives the running ones a few seconds to end. Jobs can still be added. */
  async drain(): Promise<void> {
    await Promise.all([...this.#opened.values()].map((queue) => queue.drain()))
  }

  /** Drains the queues first. Close the store afterwards. */
  async close(): Promise<void> {
    await this.drain()
    this.disconnect?.()
  }
}

export function keyOf({ id, dueAt }: Job): string {
  return `${id}@${dueAt}`
}

export function jobOf(key: string): Job {
  const [id = '', dueAt] = key.split('@')
  return { id, dueAt: Number(dueAt) }
}
