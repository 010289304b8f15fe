import { SealedRecords, type Storage } from '../../store/sealed-records.js'

const RECORD_ID = 'all'

export interface VapidKeyPair {
  publicKey: string
  privateKey: string
}

/** The key pair by which push services know this gateway (RFC 8292). A phone is signed up for one key, so it never changes. */
export class VapidKeys {
  readonly #records: SealedRecords<VapidKeyPair>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, 'notices:vapid-keys')
  }

  /** The first replica that needs the pair makes it. Replicas that race all get the one that was stored first. */
  read(): Promise<VapidKeyPair> {
    return this.#records.update(RECORD_ID, async (stored) => stored ?? (await import('web-push')).generateVAPIDKeys())
  }
}
