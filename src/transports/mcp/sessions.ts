import { randomBytes, timingSafeEqual } from 'node:crypto'
import type { LRUCache } from 'lru-cache'
import type { Caller } from '../../base/caller.js'
import { now } from '../../base/clock.js'
import type { Pipeline } from '../../catalog/pipeline.js'
import { GatewayError } from '../../base/errors.js'
import type { Keyring } from '../../store/keyring.js'
import { MAX_SESSIONS_PER_USER } from '../../base/limits.js'
import { unlessUnavailable, type Store } from '../../store/store.js'
import type { Streams } from '../admission/streams.js'
import { Session, sessionKeys, type SessionMetadata, type SessionOwner } from './session.js'

const DELETED_MEMORY_SECONDS = 86_400
const ID_SHAPE = /^[\w-]{22}\.[\w-]{22}$/

export interface SessionsOptions {
  store: Store
  keyring: Keyring
  pipeline: Pipeline
  streams: Streams
  ttl: number
}

/**
 * The MCP sessions, which any replica can serve. A session id is valid because it is signed for its connection. If its
 * metadata has expired, it is created again, because some clients never initialise twice.
 */
export class Sessions {
  /** The session ids whose signature has been checked, each with its connection's id. */
  readonly #checked: LRUCache<string, string>

  constructor(private readonly options: SessionsOptions) {
    this.#checked = options.keyring.memo()
  }

  /** Creates a session with a new id. Nothing is stored until `save`. */
  draft({ project, userId, connectionId }: Caller): Session {
    const nonce = randomBytes(16).toString('base64url')
    return this.#session(`${nonce}.${this.#sign(connectionId, nonce)}`, { projectId: project.id, userId, connectionId })
  }

  /** A full store must not keep a client from switching off. The id is signed, so `resume` can store it later. */
  async save(session: Session): Promise<void> {
    const { store, ttl } = this.options
    const { keys } = session
    await Promise.all([store.create(keys.metadata, JSON.stringify(session.metadata), ttl), this.#index(session)])
      .then(() => this.#makeRoomFor(session))
      .catch(unlessUnavailable)
  }

  /** Reads a session's metadata. It writes nothing, so it may run before the connection has been checked. */
  async read(id: string, owner: SessionOwner): Promise<string | undefined> {
    if (this.#checked.get(id) !== owner.connectionId) this.#check(id, owner.connectionId)
    return this.options.store.get(sessionKeys(id, owner).metadata)
  }

  /** Builds the session from the result of `read`. */
  async resume(id: string, owner: SessionOwner, stored: string | undefined): Promise<Session> {
    const { store, ttl } = this.options
    const session = this.#session(id, owner, stored === undefined ? undefined : (JSON.parse(stored) as SessionMetadata))
    if (stored === undefined) {
      if (await store.get(session.keys.deleted)) throw sessionNotFound()
      await this.save(session)
      // The client may have deleted the session between the check and the write.
      if (await store.get(session.keys.deleted))
        await this.#forget(id, owner).then(() => Promise.reject(sessionNotFound()))
    } else if (now() - session.metadata.touchedAt > ttl * 100) {
      // Renew the session only after a tenth of its lifetime, so that most calls need no write.
      await Promise.all([session.update({}), this.#index(session)]).catch(unlessUnavailable)
    }
    return session
  }

  async delete(session: Session): Promise<void> {
    const { store } = this.options
    await store.set(session.keys.deleted, '1', DELETED_MEMORY_SECONDS)
    await this.#forget(session.id, session.owner)
    await session.announce({ type: 'deleted' })
  }

  /** Deletes the user's oldest sessions when they have too many. It keeps a session that has an open stream. */
  async #makeRoomFor({ id: newest, keys, owner }: Session): Promise<void> {
    const { store, streams } = this.options
    const others = (await store.members(keys.userIndex)).filter((id) => id !== newest)
    const surplus = others.length + 1 - MAX_SESSIONS_PER_USER
    if (surplus <= 0) return
    const streaming = await streams.sessionsOf(owner.projectId, owner.userId)
    const oldest = others.filter((id) => !streaming.includes(id)).slice(0, surplus)
    // Renew the sessions that were kept. Otherwise one could be deleted in the moment in which its client reopens the
    // stream.
    const spared = others.slice(0, surplus).filter((id) => streaming.includes(id))
    await Promise.all([
      ...oldest.map((id) => this.#forget(id, owner)),
      ...spared.map((id) => this.#index({ id, keys })),
    ])
  }

  #session(id: string, owner: SessionOwner, metadata?: SessionMetadata): Session {
    const { userId, connectionId } = owner
    return new Session(id, owner, metadata ?? { userId, connectionId, touchedAt: now() }, this.options)
  }

  #check(id: string, connectionId: string): void {
    const [nonce = '', signature = ''] = id.split('.')
    const signed =
      ID_SHAPE.test(id) && timingSafeEqual(Buffer.from(signature), Buffer.from(this.#sign(connectionId, nonce)))
    if (!signed) throw sessionNotFound()
    this.#checked.set(id, connectionId)
  }

  #sign(connectionId: string, nonce: string): string {
    return this.options.keyring.digest('session', `${connectionId} ${nonce}`).slice(0, 22)
  }

  async #index({ id, keys }: Pick<Session, 'id' | 'keys'>): Promise<void> {
    const { store, ttl } = this.options
    await Promise.all([store.addMember(keys.projectIndex, id, ttl), store.addMember(keys.userIndex, id, ttl)])
  }

  async #forget(id: string, owner: SessionOwner): Promise<void> {
    const { store } = this.options
    const keys = sessionKeys(id, owner)
    await Promise.all([
      store.delete(keys.metadata, keys.subscriptions),
      store.removeMember(keys.projectIndex, id),
      store.removeMember(keys.userIndex, id),
    ])
  }
}

export function sessionNotFound(): GatewayError {
  return new GatewayError('not_found', 'Session not found. Initialize again, without a session id.')
}
