import { now } from '../base/clock.js'
import type { Connection } from './connection.js'
import type { Connections } from './connections.js'
import { lifetimes } from './lifetimes.js'
import { keyName, type Storage } from '../store/sealed-records.js'

const LABEL = 'refresh-token'
/**
 * A client may use one token several times, and gets a new one each time. So a connection can have many valid tokens.
 */
const MAX_VALID_TOKENS = 100

export interface RefreshTokenId {
  connectionId: string
  serial: string
  /** The serial of the token that was exchanged for this one. */
  parent?: string
}

/**
 * A refresh token holds its connection's id, a random serial and its parent's serial, sealed. It stays valid until one
 * of its successors has been used, because some clients keep using their first token. The store lists digests of the
 * valid serials. A token that opens but is not listed must have been replaced, so its reuse is noticed at any age, with
 * no record for each old token.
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
    const [connection, valid] = await Promise.all([
      this.connections.find(id.connectionId),
      this.storage.store.members(this.#index(id)),
    ])
    if (!connection) return undefined
    return { serial: id.serial, connection, spent: !valid.includes(this.#member(id)) && !(await this.#isInGrace(id)) }
  }

  async add(id: RefreshTokenId, ttl: number): Promise<void> {
    const { store } = this.storage
    const index = this.#index(id)
    await store.addMember(index, this.#member(id), ttl)
    const surplus = (await store.members(index)).slice(0, -MAX_VALID_TOKENS)
    await Promise.all(surplus.map((member) => store.removeMember(index, member)))
  }

  /** Notes that a token was exchanged: it stays good, and its parent does not. */
  async noteUse(token: string, ttl: number): Promise<void> {
    const id = this.#decode(token)
    if (!id) return
    await Promise.all([this.#renew(id, ttl), id.parent && this.#retire({ ...id, serial: id.parent })])
  }

  /**
   * Moves a token that is in use to the end of the list. Otherwise the successors that its client throws away would
   * push it out.
   */
  async #renew(id: RefreshTokenId, ttl: number): Promise<void> {
    const { store } = this.storage
    const isRetired = async (): Promise<boolean> => (await store.get(this.#marker(id))) !== undefined
    // Do not list a retired token even for a moment: if the store failed just then, it would stay valid.
    if (await isRetired()) return
    await this.add(id, ttl)
    // Checked again, so that a token which is being retired at this moment cannot come back.
    if (await isRetired()) await store.removeMember(this.#index(id), this.#member(id))
  }

  /**
   * Takes a token off the list, and starts the short grace time in which it still works. A marker records that time,
   * since newer tokens could push an entry out of the list.
   */
  async #retire(id: RefreshTokenId): Promise<void> {
    const { store } = this.storage
    if (!(await store.members(this.#index(id))).includes(this.#member(id))) return
    // The marker outlives the grace time, because a request that began within that time may still be running.
    await store.create(this.#marker(id), String(now()), 5 * lifetimes.refreshGrace)
    await store.removeMember(this.#index(id), this.#member(id))
  }

  async #isInGrace(id: RefreshTokenId): Promise<boolean> {
    const retiredAt = Number((await this.storage.store.get(this.#marker(id))) ?? 0)
    return now() - retiredAt < lifetimes.refreshGrace * 1000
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
