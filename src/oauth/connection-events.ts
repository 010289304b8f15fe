import { randomUUID } from 'node:crypto'
import type { Storage } from '../store/sealed-records.js'
import type { Stop } from '../store/store.js'
import type { Connection, GrantedRights, Standing } from './connection.js'

const CHANGED_CHANNEL = 'oauth:connection-changed'

type User = Pick<Connection, 'projectId' | 'userId'>

interface Events {
  /** A client has collected its first tokens. Only the replica that issued them hears this. */
  connected: User & GrantedRights & Pick<Connection, 'clientId' | 'clientName'> & { connectionId: string }
  /** A connection has ended, or has other rights. Every replica hears this, unless the store is away. */
  changed: User & { connectionId: string; standing: Standing }
  /** The householder pressed "Disconnect all". Only the replica that served the form hears this. */
  disconnectedAll: User
}

type Listener<Name extends keyof Events> = (event: Events[Name]) => unknown

/** Tells the rest of the gateway what happens to connections. The process that causes an event waits for its listeners. */
export class ConnectionEvents {
  readonly #listeners: { [Name in keyof Events]: Set<Listener<Name>> } = {
    connected: new Set(),
    changed: new Set(),
    disconnectedAll: new Set(),
  }
  /** Lets this process skip its own announcements, which its listeners have heard already. */
  readonly #sender = randomUUID()

  constructor(
    private readonly storage: Storage,
    private readonly onError?: (error: unknown) => void,
  ) {}

  on<Name extends keyof Events>(name: Name, listener: Listener<Name>): Stop {
    this.#listeners[name].add(listener)
    return () => void this.#listeners[name].delete(listener)
  }

  /** A listener that fails must not cost the client its tokens. */
  async connected(event: Events['connected']): Promise<void> {
    await this.#emit('connected', event).catch((error: unknown) => this.onError?.(error))
  }

  /** A listener that fails does not undo the change, which is stored already. */
  async changed(event: Events['changed']): Promise<void> {
    const { store, keyring } = this.storage
    await store.publish(CHANGED_CHANNEL, keyring.seal(JSON.stringify({ sender: this.#sender, event })))
    await this.#emit('changed', event).catch((error: unknown) => this.onError?.(error))
  }

  /** Rejects if a listener does, so that the householder learns that not everything was disconnected. */
  disconnectedAll(event: Events['disconnectedAll']): Promise<void> {
    return this.#emit('disconnectedAll', event)
  }

  /** Starts to pass on the changes that other processes announce. */
  watch(): Promise<Stop> {
    return this.storage.store.subscribe(CHANGED_CHANNEL, (sealed) => {
      this.#receive(sealed).catch((error: unknown) => this.onError?.(error))
    })
  }

  async #receive(sealed: string): Promise<void> {
    const { sender, event } = JSON.parse(this.storage.keyring.open(sealed)) as {
      sender: string
      event: Events['changed']
    }
    if (sender !== this.#sender) await this.#emit('changed', event)
  }

  async #emit<Name extends keyof Events>(name: Name, event: Events[Name]): Promise<void> {
    await Promise.all([...this.#listeners[name]].map(async (listener) => await listener(event)))
  }
}
