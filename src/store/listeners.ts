import type { Stop } from './store.js'

interface Entry<Message> {
  listener?: (message: Message) => void
}

/** Listeners by topic. A topic costs nothing once its last listener has left. */
export class Listeners<Message> {
  readonly #byTopic = new Map<string, Set<Entry<Message>>>()

  get topics(): string[] {
    return [...this.#byTopic.keys()]
  }

  has(topic: string): boolean {
    return this.#byTopic.has(topic)
  }

  add(topic: string, listener: (message: Message) => void): Stop {
    const listeners = this.#byTopic.get(topic) ?? new Set()
    // An entry of its own, so that one function can listen twice and leave once.
    const entry: Entry<Message> = { listener }
    this.#byTopic.set(topic, listeners.add(entry))
    return () => {
      // The Map's outgrown tables can keep the entry for long, and must not keep a whole request with it.
      entry.listener = undefined
      if (listeners.delete(entry) && listeners.size === 0) this.#byTopic.delete(topic)
    }
  }

  emit(topic: string, message: Message): void {
    for (const { listener } of [...(this.#byTopic.get(topic) ?? [])]) listener?.(message)
  }
}
