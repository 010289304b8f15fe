import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import { GatewayError } from '../../base/errors.js'
import { MAX_SUBSCRIPTIONS } from '../../base/limits.js'
import type { Stop } from '../../store/store.js'

export function tooManySubscriptions(): GatewayError {
  return new GatewayError('too_large', `A stream may carry at most ${MAX_SUBSCRIPTIONS} subscriptions.`)
}

/** The resources that one open stream follows. */
export class Subscriptions {
  readonly #watches = new Map<string, Promise<Stop>>()
  #closed = false

  constructor(
    private readonly pipeline: Pipeline,
    private readonly updated: (uri: string) => void,
  ) {}

  get uris(): string[] {
    return [...this.#watches.keys()]
  }

  /** Starts to watch a resource. It throws if the caller may not see that resource. */
  async add(uri: string, invocation: Invocation): Promise<void> {
    if (this.#closed) return
    let watch = this.#watches.get(uri)
    if (!watch) {
      if (this.#watches.size >= MAX_SUBSCRIPTIONS) throw tooManySubscriptions()
      watch = this.pipeline.watchResource(uri, invocation, () => this.updated(uri))
      this.#watches.set(uri, watch)
    }
    try {
      await watch
    } catch (error) {
      if (this.#watches.get(uri) === watch) this.#watches.delete(uri)
      throw error
    }
  }

  remove(uri: string): void {
    // If the watch failed to start, `add` has reported that already.
    this.#watches.get(uri)?.then(
      (stop) => stop(),
      () => undefined,
    )
    this.#watches.delete(uri)
  }

  close(): void {
    this.#closed = true
    for (const uri of this.uris) this.remove(uri)
  }
}
