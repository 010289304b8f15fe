type Listener = () => void

/** As much of an `AbortSignal` as the gateway's own code uses. */
export interface Signal {
  readonly aborted: boolean
  addEventListener(type: 'abort', listener: Listener): void
  removeEventListener(type: 'abort', listener: Listener): void
}

/**
 * A controller and its signal in one. Node's own are slow to make and to collect, and a call passes three layers that
 * can each end it, so a real one is made only for code that asks for it.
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
    // One listener may remove another, which must then stay silent.
    for (const listener of [...this.#listeners]) if (this.#listeners.includes(listener)) listener()
  }
}
