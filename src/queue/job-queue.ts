export type JobHandler = (id: string, dueAt: number) => Promise<void>

export interface Job {
  id: string
  dueAt: number
}

export interface JobCounts {
  /** Jobs that are not being run just now. */
  waiting: number
  /** Those of them whose time has come. One that rests after a failed run is not among them. */
  overdue: number
}

/** What is due, and when. A queue that cannot reach its store rejects quickly, with `store_unavailable`. */
export interface JobQueue {
  /** Durable once it resolves. The same id and time again is one job. The same id at another time is another job. */
  add(id: string, dueAt: number): Promise<void>
  /** Best effort, and never rejects: the runner ignores a job whose record is gone. */
  remove(id: string, dueAt: number): Promise<void>
  /**
   * Starts delivering. Each job reaches `run` at least once, never early, on one replica at a time, many at once.
   * If `run` rejects, or its process dies, the job is delivered again soon, however often that happens.
   */
  start(run: JobHandler): Promise<void>
  counts(): Promise<JobCounts>
  /** Gives the runs under way a few seconds to end. Close the store afterwards. */
  close(): Promise<void>
}

export function keyOf({ id, dueAt }: Job): string {
  return `${id}@${dueAt}`
}

export function jobOf(key: string): Job {
  const [id = '', dueAt] = key.split('@')
  return { id, dueAt: Number(dueAt) }
}
