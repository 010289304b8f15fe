import type { Stop } from './store.js'

interface Entry<Message> {
  listener?: (message: Message) => void
}

/** Keeps listeners by topic. It forgets a topic when its last listener has left. */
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
    // Each call gets its own entry, so a function that listens twice can stop one of the two.
    const entry: Entry<Message> = { listener }
    this.#byTopic.set(topic, listeners.add(entry))
    return () => {
      // V8 can keep a Map's deleted entries in memory for a long time. The listener would keep a whole request with it.
      entry.listener = undefined
      if (listeners.delete(entry) && listeners.size === 0) this.#byTopic.delete(topic)
    }
  }

  emit(topic: string, message: Message): void {
    for (const { listener } of [...(this.#byTopic.get(topic) ?? [])]) listener?.(message)
  }
}
