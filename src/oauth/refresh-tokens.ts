import type { Connection } from './connection.js'
import type { Connections } from './connections.js'
import { lifetimes } from './lifetimes.js'
import { keyName, type Storage } from '../store/sealed-records.js'

const LABEL = 'refresh-token'
/** Each use of a token forks the chain, so one connection can have several good ones. */
const MAX_GOOD_TOKENS = 100

export interface RefreshTokenId {
  connectionId: string
  serial: string
  /** The serial of the token that this one was given for. */
  parent?: string
}

/**
 * A refresh token is its connection's id, a random serial and its parent's serial, sealed. It is good until one of its
 * successors has been used, since some clients keep their first. The store lists digests of the good serials. A token
 * that opens but is not listed was replaced, so reuse is noticed at any age with nothing kept per old token.
 */
export class RefreshTokens {
  constructor(
    private readonly storage: Storage,
    private readonly connections: Connections,
  ) {}

  encode({ connectionId, serial, parent }: RefreshTokenId): string {
    return this.storage.keyring.seal([LABEL, connectionId, serial, ...(parent ? [parent] : [])].join(' '))
  }

  /** Undefined for a token that this gateway never issued, or whose connection has ended. */
  async find(token: string): Promise<{ serial: string; connection: Connection; spent: boolean } | undefined> {
    const id = this.#decode(token)
    if (!id) return undefined
    const [connection, good] = await Promise.all([
      this.connections.find(id.connectionId),
      this.storage.store.members(this.#index(id)),
    ])
    if (!connection) return undefined
    return { serial: id.serial, connection, spent: !good.includes(this.#member(id)) && !(await this.#isInGrace(id)) }
  }

  async add(id: RefreshTokenId, ttl: number): Promise<void> {
    const { store } = this.storage
    const index = this.#index(id)
    await store.addMember(index, this.#member(id), ttl)
    const surplus = (await store.members(index)).slice(0, -MAX_GOOD_TOKENS)
    await Promise.all(surplus.map((member) => store.removeMember(index, member)))
  }

  /** Notes that a token was exchanged: it stays good, and its parent does not. */
  async noteUse(token: string, ttl: number): Promise<void> {
    const id = this.#decode(token)
    if (!id) return
    await Promise.all([this.#renew(id, ttl), id.parent && this.#retire({ ...id, serial: id.parent })])
  }

  /** Keeps a token that is in use ahead of the successors that its client throws away, which would crowd it out. */
  async #renew(id: RefreshTokenId, ttl: number): Promise<void> {
    const { store } = this.storage
    const isRetired = async (): Promise<boolean> => (await store.get(this.#marker(id))) !== undefined
    // Listed again for even a moment, it would stay for good if the store failed just then.
    if (await isRetired()) return
    await this.add(id, ttl)
    // Checked again, so that a token which is being retired at this moment cannot come back.
    if (await isRetired()) await store.removeMember(this.#index(id), this.#member(id))
  }

  /** Starts a token's grace, once. That is noted apart from the list, where newer ones would crowd it out. */
  async #retire(id: RefreshTokenId): Promise<void> {
    const { store } = this.storage
    if (!(await store.members(this.#index(id))).includes(this.#member(id))) return
    // The marker outlasts the grace by the longest that a request admitted within it could take.
    await store.create(this.#marker(id), String(Date.now()), 5 * lifetimes.refreshGrace)
    await store.removeMember(this.#index(id), this.#member(id))
  }

  async #isInGrace(id: RefreshTokenId): Promise<boolean> {
    const retiredAt = Number((await this.storage.store.get(this.#marker(id))) ?? 0)
    return Date.now() - retiredAt < lifetimes.refreshGrace * 1000
  }

  #decode(token: string): RefreshTokenId | undefined {
    try {
      const [label, connectionId, serial, parent] = this.storage.keyring.open(token).split(' ')
      return label === LABEL && connectionId && serial ? { connectionId, serial, parent } : undefined
    } catch {
      return undefined
    }
  }

  #index({ connectionId }: RefreshTokenId): string {
    return this.connections.refreshTokenIndex(connectionId)
  }

  #marker({ serial }: RefreshTokenId): string {
    return keyName(this.storage, 'oauth:retired', serial)
  }

  #member({ serial }: RefreshTokenId): string {
    return this.storage.keyring.digest(LABEL, serial)
  }
}
