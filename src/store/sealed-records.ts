import type { Keyring } from './keyring.js'
import type { Store } from './store.js'

export interface Storage {
  store: Store
  keyring: Keyring
}

/** One kind of record. The store sees a digest of each id and a sealed value, so a copy of it gives nothing away. */
export class SealedRecords<Value> {
  constructor(
    private readonly storage: Storage,
    private readonly kind: string,
  ) {}

  key(id: string): string {
    return keyName(this.storage, this.kind, id)
  }

  async get(id: string): Promise<Value | undefined> {
    const sealed = await this.storage.store.get(this.key(id))
    return sealed === undefined ? undefined : this.open(sealed)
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

  delete(id: string): Promise<void> {
    return this.storage.store.delete(this.key(id))
  }

  #seal(value: Value): string {
    return this.storage.keyring.seal(JSON.stringify(value))
  }
}

/** `kind` is an area and a name, such as `oauth:connection`. The digest's key depends on the name alone. */
export function keyName({ keyring }: Storage, kind: string, ...ids: string[]): string {
  return `${kind}:${keyring.digest(kind.slice(kind.indexOf(':') + 1), JSON.stringify(ids))}`
}
