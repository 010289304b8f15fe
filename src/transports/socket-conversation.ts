import { randomUUID } from 'node:crypto'
import type { Caller } from '../base/caller.js'
import type { LogLevel } from '../catalog/define.js'
import type { Invocation } from '../catalog/pipeline.js'
import type { Conversation } from './mcp/conversation.js'
import { watchLists } from './mcp/list-changes.js'
import { listChanged, resourceUpdated, type Notify } from './mcp/notifications.js'
import { Subscriptions } from './mcp/subscriptions.js'
import type { Stop } from '../store/store.js'
import type { Services } from './services.js'

/** A conversation that lasts as long as its socket, and so needs no store. */
export class SocketConversation implements Conversation {
  readonly id = randomUUID()
  logLevel?: LogLevel
  readonly #subscriptions: Subscriptions
  readonly #stopListChanges: Stop
  #initialized = false

  constructor(services: Services, caller: Caller, notify: Notify) {
    this.#subscriptions = new Subscriptions(services.pipeline, (uri) => notify(resourceUpdated(uri)))
    this.#stopListChanges = watchLists(services, caller, (kind) => this.#initialized && notify(listChanged(kind)))
  }

  /**
   * Starts the list-changed notifications. A client of 2026-07-28 never initialises, and must get only those that it
   * asks for.
   */
  initialize(): void {
    this.#initialized = true
  }

  setLogLevel(level: LogLevel): void {
    this.logLevel = level
  }

  subscribe(uri: string, invocation: Invocation): Promise<void> {
    return this.#subscriptions.add(uri, invocation)
  }

  unsubscribe(uri: string): void {
    this.#subscriptions.remove(uri)
  }

  close(): void {
    this.#stopListChanges()
    this.#subscriptions.close()
  }
}
