import type { Call } from './retrying-call.js'

export const queueLimits = {
  /** Requests under way that a project gets however busy the others are. */
  guaranteed: 16,
  perProject: 256,
  /** Past this many requests under way in all, each project is held to its guarantee. */
  shared: 1024,
  queuedPerProject: 2048,
  /** Keys may come from URLs, so their number needs a bound too. Only projects with open calls count. */
  projects: 1024,
}

interface Lane {
  running: Set<Call>
  queued: Set<Call>
  /** The reads that a new caller may still join, by path. */
  reads: Map<string, Call>
}

/** A lane for each project key, so that a slow project waits only behind itself. */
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
    // A read that began before a write ended may hold the old value, so nobody joins it from here on.
    if (kind === 'write') lane.reads.clear()
    else if (lane.reads.get(path) === call) lane.reads.delete(path)
    if (lane.running.delete(call)) this.#running--
    else lane.queued.delete(call)
    if (lane.queued.size > 0) queueMicrotask(() => this.#advance(lane))
    else if (lane.running.size === 0) this.#lanes.delete(apiKey)
  }

  /** Makes reads that begin from now on ask the cloud afresh. */
  stopSharing(apiKey: string): void {
    this.#lanes.get(apiKey)?.reads.clear()
  }

  cancelAll(): void {
    for (const { queued, running } of [...this.#lanes.values()]) {
      for (const call of [...queued, ...running]) call.stop('cancelled')
    }
  }

  /** Runs a moment after a release: when one abort ends many calls, the queued ones among them must not be sent. */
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
