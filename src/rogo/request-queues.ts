import type { Call } from './retrying-call.js'

export const queueLimits = {
  /** A project may always have this many requests open, however busy the other projects are. */
  guaranteed: 16,
  perProject: 256,
  /** When all projects together have this many requests open, each one gets only its `guaranteed` number. */
  shared: 1024,
  queuedPerProject: 2048,
  /** How many projects may have open calls. Anyone can put a new key in a URL, so this needs a limit too. */
  projects: 1024,
}

interface ProjectQueue {
  running: Set<Call>
  queued: Set<Call>
  /** The open reads whose answer a new caller may share, by path. */
  reads: Map<string, Call>
}

/** One queue for each project key, so that a slow project does not delay the others. */
export class RequestQueues {
  readonly #queues = new Map<string, ProjectQueue>()
  #running = 0

  readInFlight(apiKey: string, path: string): Call | undefined {
    return this.#queues.get(apiKey)?.reads.get(path)
  }

  /** Sends the call, queues it, or stops it as `busy`. */
  admit(apiKey: string, call: Call): void {
    const queue = this.#queues.get(apiKey) ?? this.#open(apiKey)
    if (!queue || queue.queued.size >= queueLimits.queuedPerProject) return call.stop('busy')
    if (call.request.kind === 'read') queue.reads.set(call.request.path, call)
    if (queue.queued.size === 0 && this.#hasRoom(queue)) this.#run(queue, call)
    else queue.queued.add(call)
  }

  release(apiKey: string, call: Call): void {
    const queue = this.#queues.get(apiKey)
    if (!queue) return
    const { kind, path } = call.request
    // A read that began before this write ended may return the old value. So no new caller may share it.
    if (kind === 'write') queue.reads.clear()
    else if (queue.reads.get(path) === call) queue.reads.delete(path)
    if (queue.running.delete(call)) this.#running--
    else queue.queued.delete(call)
    if (queue.queued.size > 0) queueMicrotask(() => this.#advance(queue))
    else if (queue.running.size === 0) this.#queues.delete(apiKey)
  }

  /** Makes later reads send their own request, and not share one that is already open. */
  stopSharing(apiKey: string): void {
    this.#queues.get(apiKey)?.reads.clear()
  }

  cancelAll(): void {
    for (const { queued, running } of [...this.#queues.values()]) {
      for (const call of [...queued, ...running]) call.stop('cancelled')
    }
  }

  /**
   * Sends queued calls while there is room. It runs just after `release`, because one abort may end many calls, and the
   * queued ones among them must not be sent first.
   */
  #advance(queue: ProjectQueue): void {
    for (const call of queue.queued) {
      if (!this.#hasRoom(queue)) return
      queue.queued.delete(call)
      this.#run(queue, call)
    }
  }

  #open(apiKey: string): ProjectQueue | undefined {
    if (this.#queues.size >= queueLimits.projects) return undefined
    const queue: ProjectQueue = { running: new Set(), queued: new Set(), reads: new Map() }
    this.#queues.set(apiKey, queue)
    return queue
  }

  #hasRoom({ running: { size } }: ProjectQueue): boolean {
    return size < queueLimits.guaranteed || (size < queueLimits.perProject && this.#running < queueLimits.shared)
  }

  #run(queue: ProjectQueue, call: Call): void {
    queue.running.add(call)
    this.#running++
    call.send()
  }
}
