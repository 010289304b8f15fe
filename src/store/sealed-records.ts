import { Turns } from '../base/turns.js'
import type { Keyring } from './keyring.js'
import type { Store } from './store.js'
import { updateValue } from './update-value.js'

/** Opening a record of this many characters takes about a millisecond. */
const LARGE_RECORD = 100_000

export interface Storage {
  store: Store
  keyring: Keyring
}

/**
 * Stores one kind of record. It hashes each id and encrypts each value, so a stolen copy of the store reveals neither.
 */
export class SealedRecords<Value> {
  #turns: Turns | undefined

  constructor(
    private readonly storage: Storage,
    private readonly kind: string,
  ) {}

  key(id: string): string {
    return keyName(this.storage, this.kind, id)
  }

  async get(id: string): Promise<Value | undefined> {
    const sealed = await this.storage.store.get(this.key(id))
    if (sealed === undefined) return undefined
    if (sealed.length > LARGE_RECORD) await (this.#turns ??= new Turns()).take()
    return this.open(sealed)
  }

  open(sealed: string): Value {
    return JSON.parse(this.storage.keyring.open(sealed)) as Value
  }

  set(id: string, value: Value, ttl?: number): Promise<void> {
    return this.storage.store.set(this.key(id), this.#seal(value), ttl)
  }

  create(id: string, value: Value, ttl?: number): Promise<boolean> {
    return this.storage.store.create(this.key(id), this.#seal(value), ttl)
  }

  replace(id: string, value: Value, ttl?: number): Promise<boolean> {
    return this.storage.store.replace(this.key(id), this.#seal(value), ttl)
  }

  /**
   * Reads a record, changes it, and writes it only if nobody else has written meanwhile. Otherwise `change` runs again
   * on the newer record, so it must be safe to repeat. `undefined` deletes the record. Gives what is stored afterwards.
   */
  async update<Changed extends Value | undefined>(
    id: string,
    change: (stored: Value | undefined) => Changed | Promise<Changed>,
    ttl?: number | ((value: Value) => number | undefined),
  ): Promise<Changed> {
    const { store, keyring } = this.storage
    let value!: Changed
    await updateValue(store, this.key(id), async (sealed) => {
      const before = sealed === undefined ? undefined : keyring.open(sealed)
      value = await change(before === undefined ? undefined : (JSON.parse(before) as Value))
      if (value === undefined) return { value: undefined }
      const after = JSON.stringify(value)
      if (after === before) return { value: sealed }
      return { value: keyring.seal(after), ttl: typeof ttl === 'function' ? ttl(value) : ttl }
    })
    return value
  }

  delete(id: string): Promise<void> {
    return this.storage.store.delete(this.key(id))
  }

  #seal(value: Value): string {
    return this.storage.keyring.seal(JSON.stringify(value))
  }
}

/**
 * The store's key for a record. `kind` has an area and a name, as in `oauth:connection`. The digest depends on the
 * name, but not on the area.
 */
export function keyName({ keyring }: Storage, kind: string, ...ids: string[]): string {
  return `${kind}:${keyring.digest(kind.slice(kind.indexOf(':') + 1), JSON.stringify(ids))}`
}
