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

interface Lane {
  running: Set<Call>
  queued: Set<Call>
  /** The open reads whose answer a new caller may share, by path. */
  reads: Map<string, Call>
}

/** One queue for each project key, so that a slow project does not delay the others. */
export class RequestQueues {
  readonly #lanes = new Map<string, Lane>()
  #running = 0

  readInFlight(apiKey: string, path: string): Call | undefined {
    return this.#lanes.get(apiKey)?.reads.get(path)
  }

  /** Sends the call, queues it, or stops it as `busy`. */
  admit(apiKey: string, call: Call): void {
    const lane = this.#lanes.get(apiKey) ?? this.#open(apiKey)
    if (!lane || lane.queued.size >= queueLimits.queuedPerProject) return call.stop('busy')
    if (call.request.kind === 'read') lane.reads.set(call.request.path, call)
    if (lane.queued.size === 0 && this.#hasRoom(lane)) this.#run(lane, call)
    else lane.queued.add(call)
  }

  release(apiKey: string, call: Call): void {
    const lane = this.#lanes.get(apiKey)
    if (!lane) return
    const { kind, path } = call.request
    // A read that began before this write ended may return the old value. So no new caller may share it.
    if (kind === 'write') lane.reads.clear()
    else if (lane.reads.get(path) === call) lane.reads.delete(path)
    if (lane.running.delete(call)) this.#running--
    else lane.queued.delete(call)
    if (lane.queued.size > 0) queueMicrotask(() => this.#advance(lane))
    else if (lane.running.size === 0) this.#lanes.delete(apiKey)
  }

  /** Makes later reads send their own request, and not share one that is already open. */
  stopSharing(apiKey: string): void {
    this.#lanes.get(apiKey)?.reads.clear()
  }

  cancelAll(): void {
    for (const { queued, running } of [...this.#lanes.values()]) {
      for (const call of [...queued, ...running]) call.stop('cancelled')
    }
  }

  /**
   * Sends queued calls while there is room. It runs just after `release`, because one abort may end many calls, and the
   * queued ones among them must not be sent first.
   */
  #advance(lane: Lane): void {
    for (const call of lane.queued) {
      if (!this.#hasRoom(lane)) return
      lane.queued.delete(call)
      this.#run(lane, call)
    }
  }

  #open(apiKey: string): Lane | undefined {
    if (this.#lanes.size >= queueLimits.projects) return undefined
    const lane: Lane = { running: new Set(), queued: new Set(), reads: new Map() }
    this.#lanes.set(apiKey, lane)
    return lane
  }

  #hasRoom({ running: { size } }: Lane): boolean {
    return size < queueLimits.guaranteed || (size < queueLimits.perProject && this.#running < queueLimits.shared)
  }

  #run(lane: Lane, call: Call): void {
    lane.running.add(call)
    this.#running++
    call.send()
  }
}
