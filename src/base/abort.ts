type Listener = () => void

/** The part of `AbortSignal` that the gateway's own code uses. */
export interface Signal {
  readonly aborted: boolean
  addEventListener(type: 'abort', listener: Listener): void
  removeEventListener(type: 'abort', listener: Listener): void
}

/**
 * A cheap `AbortController` and `AbortSignal` in one object. Node's own classes are slow to create, and every call
 * would need three of them. So a real signal is created only when some code reads `native`.
 */
export class Abort implements Signal {
  aborted = false
  reason: Error | undefined
  #listeners: Listener[] = []
  #controller: AbortController | undefined

  get native(): AbortSignal {
    this.#controller ??= new AbortController()
    if (this.aborted) this.#controller.abort(this.reason)
    return this.#controller.signal
  }

  addEventListener(_type: 'abort', listener: Listener): void {
    this.#listeners.push(listener)
  }

  removeEventListener(_type: 'abort', listener: Listener): void {
    this.#listeners = this.#listeners.filter((other) => other !== listener)
  }

  abort(reason?: Error): void {
    if (this.aborted) return
    this.aborted = true
    this.reason = reason
    this.#controller?.abort(reason)
    // A listener may remove another listener. The removed one must not be called.
    for (const listener of [...this.#listeners]) if (this.#listeners.includes(listener)) listener()
  }
}
