import { createPublicKey, type JsonWebKey } from 'node:crypto'
import { calculateJwkThumbprint, exportJWK, generateKeyPair, type JWK } from 'jose'
import { now } from '../base/clock.js'
import { SetupError } from '../base/errors.js'
import { SealedRecords, type Storage } from '../store/sealed-records.js'

export const SIGNING_ALGORITHM = 'ES256'
export const RELOAD_INTERVAL_MS = 30_000
/** A new key waits this long before it signs, so that every replica knows it before it meets the first token. */
const INTRODUCTION_MS = 4 * RELOAD_INTERVAL_MS
const RECORD_ID = 'all'

interface StoredKey {
  jwk: JWK & { kid: string }
  signsFrom: number
}

export interface SigningKey extends StoredKey {
  publicPem: string
}

/** The keys that sign access tokens, shared by all replicas through the store. */
export class SigningKeys {
  readonly #records: SealedRecords<StoredKey[]>
  /** The keys, with the newest first. */
  #keys: SigningKey[] = []

  constructor(
    storage: Storage,
    private readonly accessTokenTtl: number,
  ) {
    this.#records = new SealedRecords(storage, 'oauth:signing-keys')
  }

  /** Replicas that start together on an empty store each offer a key, and all use the key that was stored first. */
  static async open(storage: Storage, accessTokenTtl: number): Promise<SigningKeys> {
    const keys = new SigningKeys(storage, accessTokenTtl)
    await keys.#records.create(RECORD_ID, [await generateKey(0)])
    await keys.reload()
    return keys
  }

  async reload(): Promise<void> {
    let stored = await this.#records.get(RECORD_ID)
    if (!stored && this.#keys.length > 0) {
      // The store has lost its data. Write our keys back, or the next replica to start would make a key of its own.
      await this.#records.create(RECORD_ID, this.#keys.map(toStored))
      stored = await this.#records.get(RECORD_ID)
    }
    if (stored) this.#keys = stored.map((key) => ({ ...key, publicPem: publicPemOf(key.jwk) }))
  }

  get current(): SigningKey {
    const key = this.#keys.find(({ signsFrom }) => signsFrom <= now())
    if (!key) throw new Error('The store holds no signing key that is in force')
    return key
  }

  /** A key is trusted until the last token that it can have signed has expired. */
  get trusted(): SigningKey[] {
    const cutoff = now() - this.accessTokenTtl * 1000 - INTRODUCTION_MS
    const oldest = this.#keys.findIndex(({ signsFrom }) => signsFrom <= cutoff)
    return oldest === -1 ? this.#keys : this.#keys.slice(0, oldest + 1)
  }

  /** The trusted keys. The key that signs new tokens comes first. */
  get published(): SigningKey[] {
    return [...new Set([this.current, ...this.trusted])]
  }

  /** Adds a key and drops those no longer trusted. Refresh tokens are not signed, so nobody is signed out. */
  async rotate(): Promise<{ kid: string; signsFrom: Date }> {
    await this.reload()
    if (this.#keys.length === 0) {
      throw new SetupError('This store has no signing key yet. Run the command with the settings of the gateway.')
    }
    const key = await generateKey(now() + INTRODUCTION_MS)
    const expired = this.#keys.slice(this.trusted.length).map(({ jwk }) => jwk.kid)
    await this.#records.update(RECORD_ID, (stored = this.#keys.map(toStored)) => [
      key,
      ...stored.filter(({ jwk }) => !expired.includes(jwk.kid)),
    ])
    await this.reload()
    return { kid: key.jwk.kid, signsFrom: new Date(key.signsFrom) }
  }
}

async function generateKey(signsFrom: number): Promise<StoredKey> {
  const { privateKey } = await generateKeyPair(SIGNING_ALGORITHM, { extractable: true })
  const jwk = await exportJWK(privateKey)
  return { jwk: { ...jwk, kid: await calculateJwkThumbprint(jwk), alg: SIGNING_ALGORITHM, use: 'sig' }, signsFrom }
}

function toStored({ jwk, signsFrom }: SigningKey): StoredKey {
  return { jwk, signsFrom }
}

function publicPemOf(jwk: JWK): string {
  return createPublicKey({ key: jwk as JsonWebKey, format: 'jwk' })
    .export({ type: 'spki', format: 'pem' })
    .toString()
}
