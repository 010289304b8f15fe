import { isRecord } from '../../base/json.js'
import { ownerKey } from '../../home/owner.js'
import { scanRecords, type FoundRecord } from '../../store/scan-records.js'
import { keyName, type Storage } from '../../store/sealed-records.js'
import type { User } from './find-user.js'

/** The fields in which a record names its user. `accountId` is the OAuth provider's word. */
const USER_FIELDS = ['userId', 'accountId']
/** A shorter id may be unique only within one home, so it could match another user's records. */
const MIN_ID_LENGTH = 16
/** The search skips client registrations. Anyone can write one, and it could contain any user's id. */
const CLIENTS = 'oauth:client'
const DIGEST_NAME = /^(?<kind>[\w-]+:[\w:-]+?):(?<digest>[\w-]{43})(?::|$)/
const SESSION_ID = /(?:^|:)(?<nonce>[\w-]{22})\.(?<signature>[\w-]{22})$/

/**
 * Finds a user's keys by two rules, so it needs no list of the kinds of record. A key is the user's if its record names
 * them. It is also theirs if its name is made from their id, their email, or the id of something that they own.
 */
export class UserRecords {
  /** The ids of the things that the user owns, such as connections and sessions. */
  readonly #ids = new Set<string>()
  readonly #connectionIds = new Set<string>()
  readonly #keys = new Set<string>()
  readonly #namesByKind = new Map<string, Set<string>>()

  /**
   * `ended` lists the connections that were just deleted. Some remaining records can be found only through their ids.
   */
  constructor(
    private readonly storage: Storage,
    private readonly user: User,
    ended: string[],
  ) {
    for (const id of ended) this.#noteConnection(id)
  }

  /** Reads the whole store, and collects the user's ids and keys. */
  async search(onProgress: (read: number) => void): Promise<void> {
    const { store } = this.storage
    let read = 0
    for await (const batch of scanRecords(this.storage)) {
      for (const found of batch) this.#noteRecord(found)
      onProgress((read += batch.length))
    }
    for await (const batch of store.scan('indexes')) {
      const own = batch.filter((index) => this.#isNamedForUser(index))
      for (const index of own) for (const member of await store.members(index)) this.#noteId(member)
      onProgress((read += batch.length))
    }
  }

  /** Deletes the user's keys, and returns their number. */
  async erase(onProgress: (read: number) => void): Promise<number> {
    const { store } = this.storage
    const deleted = new Set<string>()
    let read = 0
    for (const kind of ['values', 'indexes'] as const) {
      for await (const batch of store.scan(kind)) {
        const own = batch.filter((key) => this.#owns(key))
        if (own.length > 0) await store.delete(...own)
        for (const key of own) deleted.add(key)
        if (kind === 'indexes') await Promise.all(batch.map((index) => this.#leave(index)))
        onProgress((read += batch.length))
      }
    }
    return deleted.size
  }

  /** Removes this user's members from an index that users share, such as a project's sessions. */
  async #leave(index: string): Promise<void> {
    const { store } = this.storage
    const own = (await store.members(index)).filter((member) => this.#owns(member))
    await Promise.all(own.map((member) => store.removeMember(index, member)))
  }

  #noteRecord({ key, record, isSealed }: FoundRecord): void {
    // Another program may use the same Redis database and the same user ids. Its keys must not be deleted.
    const isOurs = isSealed || this.user.owners.some(({ projectId }) => key.includes(`:${projectId}:`))
    if (!isOurs || key.startsWith(CLIENTS) || !namesUser(record, this.user)) return
    this.#keys.add(key)
    if (!isRecord(record)) return
    for (const id of [record.id, record.grantId]) if (typeof id === 'string') this.#noteId(id)
    const connectionId = key.startsWith('oauth:connection:') ? record.id : record.connectionId
    if (typeof connectionId === 'string') this.#noteConnection(connectionId)
  }

  #noteConnection(id: string): void {
    this.#connectionIds.add(id)
    this.#noteId(id)
  }

  #noteId(id: string): void {
    if (id.length >= MIN_ID_LENGTH) this.#ids.add(id)
    this.#namesByKind.clear()
  }

  #owns(key: string): boolean {
    const isKnown = this.#keys.has(key) || this.#ids.has(key) || key.split(':').some((part) => this.#ids.has(part))
    return isKnown || this.#isNamedForUser(key) || this.#isSignedSession(key)
  }

  #isNamedForUser(key: string): boolean {
    const inTheClear = this.user.owners.some(({ projectId, userId }) => `:${key}:`.includes(`:${projectId}:${userId}:`))
    const { kind, digest } = DIGEST_NAME.exec(key)?.groups ?? {}
    return inTheClear || (kind !== undefined && this.#namesOf(kind).has(`${kind}:${digest}`))
  }

  /** All keys that a record of this kind could have if it belonged to the user. */
  #namesOf(kind: string): Set<string> {
    const known = this.#namesByKind.get(kind)
    if (known) return known
    const email = this.user.email?.normalize('NFKC').toLowerCase()
    const sources = this.user.owners.flatMap((owner) => [
      [ownerKey(owner)],
      [owner.projectId, owner.userId],
      ...(email ? [[owner.projectId, email]] : []),
    ])
    const ids = [...this.#ids].map((id) => [id])
    const names = new Set([...sources, ...ids].map((source) => keyName(this.storage, kind, ...source)))
    this.#namesByKind.set(kind, names)
    return names
  }

  /**
   * A session's subscriptions can outlive its record. Then only the signature in the session's id shows who owns them.
   */
  #isSignedSession(key: string): boolean {
    const { nonce, signature } = SESSION_ID.exec(key)?.groups ?? {}
    const signed = (id: string): string => this.storage.keyring.digest('session', `${id} ${nonce}`)
    return signature !== undefined && [...this.#connectionIds].some((id) => signed(id).startsWith(signature))
  }
}

/** Whether a record names this user at any depth. A record of another project does not count. */
export function namesUser(record: unknown, user: User): boolean {
  if (Array.isArray(record)) return record.some((item) => namesUser(item, user))
  if (!isRecord(record)) return false
  if ('projectId' in record && !user.owners.some(({ projectId }) => projectId === record.projectId)) return false
  return USER_FIELDS.some((field) => record[field] === user.userId) || namesUser(Object.values(record), user)
}
