import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import { upTo } from '../base/cache-size.js'
import { SetupError } from '../base/errors.js'
import type { Store } from './store.js'

export const KEYRING_KEY = 'keyring'
const IV_BYTES = 12
const TAG_BYTES = 16
const MEMO_SIZE = 10_000

/** Derives one key for each purpose from a single root key. */
export class Keyring {
  #root: string
  readonly #secrets = new Map<string, Buffer>()
  readonly #memos: { clear(): void }[] = []

  constructor(root: string) {
    this.#root = root
  }

  /** The key for one purpose. `purpose` must be a constant and never user input, because each key stays in memory. */
  secret(purpose: string): Buffer {
    let secret = this.#secrets.get(purpose)
    if (!secret) {
      secret = Buffer.from(hkdfSync('sha256', this.#root, 'iot-cloud-mcp', purpose, 32))
      this.#secrets.set(purpose, secret)
    }
    return secret
  }

  digest(purpose: string, text: string): string {
    return createHmac('sha256', this.secret(`digest:${purpose}`))
      .update(text)
      .digest('base64url')
  }

  seal(text: string): string {
    const iv = randomBytes(IV_BYTES)
    const cipher = createCipheriv('aes-256-gcm', this.secret('seal'), iv)
    return Buffer.concat([iv, cipher.update(text, 'utf8'), cipher.final(), cipher.getAuthTag()]).toString('base64url')
  }

  /** Throws if the text was altered, or sealed by another keyring. */
  open(sealed: string): string {
    const bytes = Buffer.from(sealed, 'base64url')
    const iv = bytes.subarray(0, IV_BYTES)
    const decipher = createDecipheriv('aes-256-gcm', this.secret('seal'), iv, { authTagLength: TAG_BYTES })
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES))
    return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]).toString()
  }

  /** A cache for values that are made with this keyring, such as opened records. It is emptied when the root changes. */
  memo<Value extends object | string>(): LRUCache<string, Value> {
    const memo = new LRUCache<string, Value>(upTo(MEMO_SIZE))
    this.#memos.push(memo)
    return memo
  }

  protected useRoot(root: string): void {
    this.#root = root
    this.#secrets.clear()
    for (const memo of this.#memos) memo.clear()
  }
}

/**
 * The keyring of a store. Its root key is random, and is kept in the store, sealed by `SECRET_KEY`. So changing that
 * secret rewrites only one record, and replicas with the old and the new secret can read the same data.
 */
export class StoredKeyring extends Keyring {
  private constructor(
    private readonly store: Store,
    private readonly secretKey: string,
    private sealedRoot: string,
  ) {
    super(new Keyring(secretKey).open(sealedRoot))
  }

  static async open(store: Store, secretKey: string, previousKey?: string): Promise<StoredKeyring> {
    const wrapper = new Keyring(secretKey)
    const sealed = await offerRoot(store, wrapper.seal(randomBytes(32).toString('base64url')))
    if (tryToOpen(sealed, secretKey)) return new StoredKeyring(store, secretKey, sealed)

    const rotated = wrapper.seal(openRoot(sealed, [previousKey]))
    const wasFirst = await store.compareAndSet(KEYRING_KEY, sealed, rotated)
    return wasFirst ? new StoredKeyring(store, secretKey, rotated) : StoredKeyring.open(store, secretKey, previousKey)
  }

  /**
   * Writes the root key back if the store has lost it. If another replica wrote a root key first, this uses that one.
   */
  async reload(): Promise<void> {
    const sealed = await offerRoot(this.store, this.sealedRoot)
    if (sealed === this.sealedRoot) return
    this.sealedRoot = sealed
    // If the record does not open, another replica has sealed the same root key with a new `SECRET_KEY`.
    const root = tryToOpen(sealed, this.secretKey)
    if (root) this.useRoot(root)
  }
}

/** Stores the sealed root key, unless the store has one already. Returns the one that the store then holds. */
async function offerRoot(store: Store, sealed: string): Promise<string> {
  return (await store.create(KEYRING_KEY, sealed)) ? sealed : ((await store.get(KEYRING_KEY)) ?? sealed)
}

/** Opens a store's root key with the first of the secrets that fits. */
export function openRoot(sealed: string, secrets: (string | undefined)[]): string {
  const root = secrets.map((secret) => secret && tryToOpen(sealed, secret)).find(Boolean)
  if (root) return root
  throw new SetupError(
    'SECRET_KEY does not fit this store. Set the key that the store was written with, ' +
      'or keep the new key and put the old one in SECRET_KEY_PREVIOUS. ' +
      'If none was set before, the old one is in the file secret-key in DATA_DIR.',
  )
}

export function tryToOpen(sealed: string, secretKey: string): string | undefined {
  try {
    return new Keyring(secretKey).open(sealed)
  } catch {
    return undefined
  }
}
