import type { Connection, Connections } from './connections.js'
import { lifetimes } from './lifetimes.js'
import { keyName, type Storage } from './sealed-records.js'

const LABEL = 'refresh-token'
/** Each use within the grace forks the chain, so one connection can have several live tokens. */
const MAX_LIVE_TOKENS = 100

export interface RefreshTokenId {
  connectionId: string
  serial: string
}

/**
 * A refresh token is its connection's id and a random serial, sealed. The store holds digests of the live serials
 * only. A token that opens but is not live was spent, so reuse is noticed at any age with nothing kept per old token.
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
    const [connection, live] = await Promise.all([
      this.connections.find(id.connectionId),
      this.storage.store.members(this.#index(id)),
    ])
    return connection && { serial: id.serial, connection, spent: !live.includes(this.#member(id)) }
  }

  async add(id: RefreshTokenId, ttl: number): Promise<void> {
    const { store } = this.storage
    const index = this.#index(id)
    await store.addMember(index, this.#member(id), ttl)
    const surplus = (await store.members(index)).slice(0, -MAX_LIVE_TOKENS)
    await Promise.all(surplus.map((member) => store.removeMember(index, member)))
  }

  /** Leaves a used token live for the grace, counted from its first use. */
  async retire(id: RefreshTokenId): Promise<void> {
    const { store } = this.storage
    // The marker outlasts the grace by the longest that a request admitted within it could take.
    const firstUse = await store.create(keyName(this.storage, 'retired', id.serial), '1', 5 * lifetimes.refreshGrace)
    if (firstUse) await store.addMember(this.#index(id), this.#member(id), lifetimes.refreshGrace)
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

  #member({ serial }: RefreshTokenId): string {
    return this.storage.keyring.digest(LABEL, serial)
  }
}
