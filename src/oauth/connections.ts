import { randomBytes } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import { upTo } from '../base/cache-size.js'
import type { Project } from '../base/project.js'
import { Listeners } from '../store/listeners.js'
import type { Stop } from '../store/store.js'
import { lifetimes } from './lifetimes.js'
import { keyName, SealedRecords, type Storage } from '../store/sealed-records.js'

const ENDED_CHANNEL = 'oauth:connection-ended'
const LAST_USE_INTERVAL_MS = 60_000

/** One user's grant to one client. */
export interface Connection {
  id: string
  projectId: string
  /** Only for a project that is known by its key alone. */
  apiKey?: string
  userId: string
  clientId: string
  clientName?: string
  redirectHost?: string
  /** The client proved who it is when it collected its tokens, and must do so at every refresh. */
  clientAuthenticated?: boolean
  /** The audience of its tokens. */
  resource: string
  scopes: string[]
  /** The client asked for ID tokens. */
  openid?: boolean
  readOnly: boolean
  allowUnlock: boolean
  cloudRefreshToken?: string
  createdAt: number
  /** When the cloud last confirmed the user, after the login. */
  renewedAt?: number
  /** Seconds that it lives after its last tokens were issued. */
  lifetime: number
}

export type ConnectionDetails = Omit<Connection, 'id' | 'projectId' | 'apiKey' | 'createdAt' | 'lifetime'>

/** What a request needs to know of its connection. */
export type ConnectionRights = Pick<
  Connection,
  'id' | 'projectId' | 'apiKey' | 'userId' | 'clientId' | 'readOnly' | 'allowUnlock' | 'lifetime'
>

export type ConnectionSummary = Pick<
  Connection,
  'id' | 'clientName' | 'redirectHost' | 'scopes' | 'readOnly' | 'allowUnlock' | 'createdAt'
> & { lastUsedAt: number }

export function projectFields({ id, configured, apiKey }: Project): Pick<Connection, 'projectId' | 'apiKey'> {
  return { projectId: id, apiKey: configured ? undefined : apiKey }
}

export class Connections {
  readonly #records: SealedRecords<Connection>
  /** Apart from the connection, so that noting a use can never overwrite a newer cloud token. */
  readonly #lastUses: SealedRecords<number>
  readonly #notedUses = new LRUCache<string, number>(upTo(20_000))
  readonly #opened: LRUCache<string, { key: string; sealed: string; rights: ConnectionRights }>
  readonly #listeners = new Listeners<void>()

  constructor(private readonly storage: Storage) {
    this.#records = new SealedRecords(storage, 'oauth:connection')
    this.#lastUses = new SealedRecords(storage, 'oauth:last-use')
    this.#opened = storage.keyring.memo()
  }

  /** A new connection is unlisted and soon expires, unless `keep` follows. */
  async open(project: Project, details: ConnectionDetails): Promise<Connection> {
    const connection = {
      ...details,
      id: randomBytes(16).toString('base64url'),
      ...projectFields(project),
      createdAt: Date.now(),
      lifetime: lifetimes.pendingConnection,
    }
    await this.#records.set(connection.id, connection, connection.lifetime)
    return connection
  }

  /** Saves it and starts its lifetime again. False if it has ended meanwhile. */
  async keep(connection: Connection): Promise<boolean> {
    const { id, projectId, userId, lifetime } = connection
    if (!(await this.#records.replace(id, connection, lifetime))) return false
    await Promise.all([
      this.storage.store.addMember(this.#userIndex(projectId, userId), id, lifetime),
      this.#lastUses.set(id, Date.now(), lifetime),
    ])
    this.#notedUses.set(id, Date.now())
    return true
  }

  find(id: string): Promise<Connection | undefined> {
    return this.#records.get(id)
  }

  /** Like `find`, it asks the store every time. It spares the cryptography while the record stays the same. */
  async findRights(id: string): Promise<ConnectionRights | undefined> {
    const known = this.#opened.get(id)
    const key = known?.key ?? this.#records.key(id)
    const sealed = await this.storage.store.get(key)
    if (sealed === undefined) return void this.#opened.delete(id)
    if (sealed === known?.sealed) return known.rights
    const { projectId, apiKey, userId, clientId, readOnly, allowUnlock, lifetime } = this.#records.open(sealed)
    const rights = { id, projectId, apiKey, userId, clientId, readOnly, allowUnlock, lifetime }
    this.#opened.set(id, { key, sealed, rights })
    return rights
  }

  /** Whether it was alive when this replica last looked, which admits nobody. */
  wasAlive(id: string): boolean {
    return this.#opened.has(id)
  }

  /** Nobody waits for the write, and losing it costs only a stale time on the account page. */
  noteUse({ id, lifetime }: ConnectionRights): void {
    const now = Date.now()
    if (now - (this.#notedUses.get(id) ?? 0) < LAST_USE_INTERVAL_MS) return
    this.#notedUses.set(id, now)
    this.#lastUses.replace(id, now, lifetime).catch(() => this.#notedUses.delete(id))
  }

  /** The user's connections, the latest used first. */
  async list(projectId: string, userId: string): Promise<ConnectionSummary[]> {
    const ids = await this.storage.store.members(this.#userIndex(projectId, userId))
    const summaries = await Promise.all(ids.map((id) => this.#summarize(id)))
    return summaries.filter((summary) => summary !== undefined).sort((a, b) => b.lastUsedAt - a.lastUsedAt)
  }

  /** The caller answers for whose connection it is. */
  async end(id: string): Promise<void> {
    const { store } = this.storage
    const connection = await this.find(id)
    await store.delete(this.#records.key(id), this.#lastUses.key(id), this.refreshTokenIndex(id))
    await store.publish(ENDED_CHANNEL, id)
    if (connection) await store.removeMember(this.#userIndex(connection.projectId, connection.userId), id)
  }

  /** Fires when any replica ends the connection. */
  onEnded(id: string, listener: () => void): Stop {
    return this.#listeners.add(id, listener)
  }

  /** Feeds `onEnded`. */
  watch(): Promise<Stop> {
    return this.storage.store.subscribe(ENDED_CHANNEL, (id) => this.#listeners.emit(id))
  }

  refreshTokenIndex(id: string): string {
    return keyName(this.storage, 'oauth:refresh-tokens', id)
  }

  #userIndex(projectId: string, userId: string): string {
    return keyName(this.storage, 'oauth:user-connections', projectId, userId)
  }

  async #summarize(id: string): Promise<ConnectionSummary | undefined> {
    const [connection, lastUsedAt] = await Promise.all([this.find(id), this.#lastUses.get(id)])
    if (!connection) return undefined
    const { clientName, redirectHost, scopes, readOnly, allowUnlock, createdAt } = connection
    return {
      id,
      clientName,
      redirectHost,
      scopes,
      readOnly,
      allowUnlock,
      createdAt,
      lastUsedAt: lastUsedAt ?? createdAt,
    }
  }
}
