import { randomBytes } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import { upTo } from '../base/cache-size.js'
import { now } from '../base/clock.js'
import type { Project } from '../base/project.js'
import { Listeners } from '../store/listeners.js'
import { withLock } from '../store/lock.js'
import type { Stop } from '../store/store.js'
import { ConnectionEvents } from './connection-events.js'
import {
  hasTokens,
  projectFields,
  type Connection,
  type ConnectionDetails,
  type ConnectionRights,
} from './connection.js'
import type { ConnectionSummary, GrantedRights, Standing } from './connection.js'
import { lifetimes } from './lifetimes.js'
import { keyName, SealedRecords, type Storage } from '../store/sealed-records.js'

/** Older releases listen on this channel too, so each message must stay a plain connection id. */
const ENDED_CHANNEL = 'oauth:connection-ended'
const LAST_USE_INTERVAL_MS = 60_000
const RENEWAL_WAIT_MS = 20_000

type User = Pick<Connection, 'projectId' | 'userId'>

/** The stored connections: opens and ends them, and changes their rights. */
export class Connections {
  readonly events: ConnectionEvents
  readonly #records: SealedRecords<Connection>
  /** The time of last use is a separate record, so that writing it can never overwrite a newer cloud token. */
  readonly #lastUses: SealedRecords<number>
  /** The connections that the householder or the operator ended. */
  readonly #revocations: SealedRecords<User>
  readonly #notedUses = new LRUCache<string, number>(upTo(20_000))
  readonly #opened: LRUCache<string, { key: string; sealed: string; rights: ConnectionRights }>
  readonly #endListeners = new Listeners<void>()
  readonly #rightsListeners = new Listeners<void>()

  /** `onError` is given what a listener of `events` throws. */
  constructor(
    private readonly storage: Storage,
    onError?: (error: unknown) => void,
  ) {
    this.events = new ConnectionEvents(storage, onError)
    this.events.on('changed', ({ connectionId, standing }) => {
      if (standing === 'may_control' || standing === 'view_only') this.#rightsListeners.emit(connectionId)
    })
    this.#revocations = new SealedRecords(storage, 'oauth:revocation')
    this.#records = new SealedRecords(storage, 'oauth:connection')
    this.#lastUses = new SealedRecords(storage, 'oauth:last-use')
    this.#opened = storage.keyring.memo()
  }

  /** Stores a new connection. It is not listed and expires soon, unless `keep` is called for it. */
  async open(project: Project, details: ConnectionDetails): Promise<Connection> {
    const connection = {
      ...details,
      id: randomBytes(16).toString('base64url'),
      ...projectFields(project),
      createdAt: now(),
      lifetime: lifetimes.pendingConnection,
    }
    const { id, projectId, userId, lifetime } = connection
    await this.storage.store.addMember(this.#pendingIndex(projectId, userId), id, lifetime)
    await this.#records.set(id, connection, lifetime)
    return connection
  }

  /** Saves a connection, except for its rights, and restarts its lifetime. Returns false if it has ended meanwhile. */
  async keep(connection: Connection): Promise<boolean> {
    const { id, projectId, userId, clientId, lifetime } = connection
    let isNew = false
    const withStoredRights = (stored?: Connection): Connection | undefined => {
      if (!stored) return undefined
      isNew = !hasTokens(stored)
      // If a newer renewal was stored first, this write holds a cloud token that is no longer valid.
      if ((stored.renewedAt ?? 0) > (connection.renewedAt ?? 0)) return stored
      const { readOnly, allowUnlock, madeViewOnlyAt } = stored
      return { ...connection, readOnly, allowUnlock, madeViewOnlyAt, keptAt: now() }
    }
    const kept = await this.#records.update(id, withStoredRights, lifetime)
    if (!kept) return false
    await Promise.all([
      this.storage.store.addMember(this.#userIndex(projectId, userId), id, lifetime),
      this.#lastUses.set(id, now(), lifetime),
    ])
    this.#notedUses.set(id, now())
    const { readOnly, allowUnlock, clientName = kept.redirectHost } = kept
    if (isNew)
      await this.events.connected({ connectionId: id, projectId, userId, clientId, clientName, readOnly, allowUnlock })
    return true
  }

  /** Changes a connection's rights, from its next request on and for all its tokens. Returns false if it has ended. */
  async changeRights(id: string, rights: GrantedRights): Promise<boolean> {
    const withRights = (stored?: Connection): Connection | undefined => {
      const madeViewOnly = rights.readOnly && !stored?.readOnly
      return stored && { ...stored, ...rights, ...(madeViewOnly && { madeViewOnlyAt: now() }) }
    }
    const write = (): Promise<Connection | undefined> => this.#records.update(id, withRights, secondsLeft)
    const changed = await write()
    if (!changed) return false
    const { projectId, userId } = changed
    await this.events.changed({ connectionId: id, projectId, userId, standing: standingWith(rights) })
    // An older release that is renewing this connection just now will write the old rights back, so write after it too.
    return (await this.whileNotRenewing(id, RENEWAL_WAIT_MS, write)) !== undefined
  }

  /** Runs `work` while no replica is renewing the connection. */
  whileNotRenewing<Result>(id: string, waitMs: number, work: () => Promise<Result>): Promise<Result> {
    return withLock(this.storage.store, keyName(this.storage, 'oauth:renewing', id), waitMs, work)
  }

  find(id: string): Promise<Connection | undefined> {
    return this.#records.get(id)
  }

  /**
   * Reads a connection's rights from the store. It skips decrypting if the record has not changed since the last read.
   */
  async findRights(id: string): Promise<ConnectionRights | undefined> {
    const known = this.#opened.get(id)
    const key = known?.key ?? this.#records.key(id)
    const sealed = await this.storage.store.get(key)
    if (sealed === undefined) return void this.#opened.delete(id)
    if (sealed === known?.sealed) return known.rights
    const { projectId, apiKey, userId, clientId, readOnly, allowUnlock, madeViewOnlyAt, lifetime } =
      this.#records.open(sealed)
    const rights = { id, projectId, apiKey, userId, clientId, readOnly, allowUnlock, madeViewOnlyAt, lifetime }
    this.#opened.set(id, { key, sealed, rights })
    return rights
  }

  async standingOf(id: string): Promise<Standing> {
    const rights = await this.findRights(id)
    if (rights) return standingWith(rights)
    return (await this.revokedFrom(id)) ? 'revoked' : 'ended'
  }

  /** The user who owned the connection, if the householder or the operator ended it. */
  revokedFrom(id: string): Promise<User | undefined> {
    return this.#revocations.get(id)
  }

  /** Whether the connection was alive when this replica last looked. Never admit a request on this alone. */
  wasAlive(id: string): boolean {
    return this.#opened.has(id)
  }

  /** Stores the time of last use in the background. If the write fails, the account page only shows an older time. */
  noteUse({ id, lifetime }: ConnectionRights): void {
    const usedAt = now()
    if (usedAt - (this.#notedUses.get(id) ?? 0) < LAST_USE_INTERVAL_MS) return
    this.#notedUses.set(id, usedAt)
    this.#lastUses.replace(id, usedAt, lifetime).catch(() => this.#notedUses.delete(id))
  }

  /** The user's connections, the latest used first. */
  async list(projectId: string, userId: string): Promise<ConnectionSummary[]> {
    const ids = await this.storage.store.members(this.#userIndex(projectId, userId))
    const summaries = await Promise.all(ids.map((id) => this.#summarize(id)))
    return summaries.filter((summary) => summary !== undefined).sort((a, b) => b.lastUsedAt - a.lastUsedAt)
  }

  /** Ends a connection because its client or the cloud says so. */
  end(id: string): Promise<void> {
    return this.#remove(id, 'ended')
  }

  /** Ends a connection for the householder or the operator. The caller must check whose connection it is. */
  revoke(id: string): Promise<void> {
    return this.#remove(id, 'revoked')
  }

  /** "Disconnect all". It also ends the sign-ins whose clients have not collected their tokens yet. */
  async revokeAll({ projectId, userId }: User): Promise<void> {
    const indexes = [this.#pendingIndex(projectId, userId), this.#userIndex(projectId, userId)]
    const ids = await Promise.all(indexes.map((index) => this.storage.store.members(index)))
    await Promise.all([...new Set(ids.flat())].map((id) => this.revoke(id)))
    await this.events.disconnectedAll({ projectId, userId })
  }

  async #remove(id: string, standing: 'ended' | 'revoked'): Promise<void> {
    const { store } = this.storage
    const connection = await this.find(id)
    const user = connection && { projectId: connection.projectId, userId: connection.userId }
    // Write this note first. Otherwise another replica could find the connection gone, and think that it ended by
    // itself.
    if (user && standing === 'revoked') await this.#revocations.set(id, user, lifetimes.revocation)
    await store.delete(this.#records.key(id), this.#lastUses.key(id), this.refreshTokenIndex(id))
    await store.publish(ENDED_CHANNEL, id)
    if (!user) return
    await store.removeMember(this.#userIndex(user.projectId, user.userId), id)
    await this.events.changed({ connectionId: id, ...user, standing })
  }

  /** Fires when any replica ends the connection. */
  onEnded(id: string, listener: () => void): Stop {
    return this.#endListeners.add(id, listener)
  }

  /** Fires when the householder changes the connection's rights, on any replica. */
  onRightsChanged(id: string, listener: () => void): Stop {
    return this.#rightsListeners.add(id, listener)
  }

  /** Starts to listen for ended connections, which `onEnded` needs. */
  watch(): Promise<Stop> {
    return this.storage.store.subscribe(ENDED_CHANNEL, (id) => this.#endListeners.emit(id))
  }

  refreshTokenIndex(id: string): string {
    return keyName(this.storage, 'oauth:refresh-tokens', id)
  }

  #userIndex(projectId: string, userId: string): string {
    return keyName(this.storage, 'oauth:user-connections', projectId, userId)
  }

  #pendingIndex(projectId: string, userId: string): string {
    return keyName(this.storage, 'oauth:user-sign-ins', projectId, userId)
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

function standingWith({ readOnly }: GrantedRights): Standing {
  return readOnly ? 'view_only' : 'may_control'
}

/** The rest of a connection's lifetime. A change of rights keeps it, and does not start it again. */
function secondsLeft({ keptAt = 0, renewedAt = 0, createdAt, lifetime }: Connection): number {
  const elapsedMs = now() - Math.max(keptAt, renewedAt, createdAt)
  return Math.max(1, Math.ceil(lifetime - elapsedMs / 1000))
}
