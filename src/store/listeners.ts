import type { Stop } from './store.js'

/** Listeners by topic. A topic costs nothing once its last listener has left. */
export class Listeners<Message> {
  readonly #byTopic = new Map<string, Set<(message: Message) => void>>()

  get topics(): string[] {
    return [...this.#byTopic.keys()]
  }

  has(topic: string): boolean {
    return this.#byTopic.has(topic)
  }

  add(topic: string, listener: (message: Message) => void): Stop {
    const listeners = this.#byTopic.get(topic) ?? new Set()
    // A wrapper of its own, so that one function can listen twice and leave once.
    const entry = (message: Message): void => listener(message)
    this.#byTopic.set(topic, listeners.add(entry))
    return () => {
      if (listeners.delete(entry) && listeners.size === 0) this.#byTopic.delete(topic)
    }
  }

  emit(topic: string, message: Message): void {
    for (const listener of [...(this.#byTopic.get(topic) ?? [])]) listener(message)
  }
}
