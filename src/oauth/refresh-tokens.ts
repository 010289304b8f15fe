import type { Connection, Connections } from './connections.js'
import { lifetimes } from './lifetimes.js'
import { keyName, type Storage } from '../store/sealed-records.js'

const LABEL = 'refresh-token'
/** Each use within the grace forks the chain, so one connection can have several unused tokens. */
const MAX_UNUSED_TOKENS = 100

export interface RefreshTokenId {
  connectionId: string
  serial: string
}

/**
 * A refresh token is its connection's id and a random serial, sealed. The store lists digests of the unused
 * serials. A token that opens but is not listed was used, so reuse is noticed at any age with nothing kept per old token.
 */
export class RefreshTokens {
  constructor(
    private readonly storage: Storage,
    private readonly connections: Connections,
  ) {}

  encode({ connectionId, serial }: RefreshTokenId): string {
    return this.storage.keyring.seal([LABEL, connectionId, serial].join(' '))
  }

  /** Undefined for a token that this gateway never issued, or whose connection has ended. */
  async find(token: string): Promise<{ serial: string; connection: Connection; spent: boolean } | undefined> {
    const id = this.#decode(token)
    if (!id) return undefined
    const [connection, unused] = await Promise.all([
      this.connections.find(id.connectionId),
      this.storage.store.members(this.#index(id)),
    ])
    if (!connection) return undefined
    return { serial: id.serial, connection, spent: !unused.includes(this.#member(id)) && !(await this.#isInGrace(id)) }
  }

  async add(id: RefreshTokenId, ttl: number): Promise<void> {
    const { store } = this.storage
    const index = this.#index(id)
    await store.addMember(index, this.#member(id), ttl)
    const surplus = (await store.members(index)).slice(0, -MAX_UNUSED_TOKENS)
    await Promise.all(surplus.map((member) => store.removeMember(index, member)))
  }

  /** Starts a used token's grace, at its first use. That is noted apart from the list, where newer ones would crowd it out. */
  async retire(id: RefreshTokenId): Promise<void> {
    const { store } = this.storage
    // The marker outlasts the grace by the longest that a request admitted within it could take.
    await store.create(this.#marker(id), String(Date.now()), 5 * lifetimes.refreshGrace)
    await store.removeMember(this.#index(id), this.#member(id))
  }

  async #isInGrace(id: RefreshTokenId): Promise<boolean> {
    const firstUsedAt = Number((await this.storage.store.get(this.#marker(id))) ?? 0)
    return Date.now() - firstUsedAt < lifetimes.refreshGrace * 1000
  }

  #decode(token: string): RefreshTokenId | undefined {
    try {
      const [label, connectionId, serial] = this.storage.keyring.open(token).split(' ')
      return label === LABEL && connectionId && serial ? { connectionId, serial } : undefined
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
