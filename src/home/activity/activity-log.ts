import { deflateRawSync, inflateRawSync } from 'node:zlib'
import { DAY } from '../../base/time-words.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import type { CallResult } from './call-results.js'
import { Leases } from '../control/send/leases.js'
import { ownerKey, type Owner } from '../owner.js'
import type { ActionSummary } from './action-summary.js'

const KEPT_MS = 30 * DAY
const MAX_ENTRIES = 300
const MAX_TARGETS = 12
/** zlib's own 16 KiB would each lie outside the heap until a collection, however short the record. */
const SMALL_BUFFERS = { chunkSize: 2048 }

/** Something that an assistant or a schedule did, or was refused. */
export interface Activity {
  at: number
  by: 'assistant' | 'schedule'
  /** The assistant that did it, or that set the schedule. */
  client?: string
  /** The householder did it on the account page, and no assistant. */
  inPerson?: true
  schedule?: string
  deed: ActionSummary
  /** `ok`, an error's code, or how a schedule's run went. */
  outcome: string
  targets: CallResult[]
  /** How many further targets there were. */
  more?: number
}

/** The entries repeat the same few names and ids, and so shrink to a small part of their size. */
type Stored = Owner & { deflated: string }

/** What was done in each home over the last 30 days: one sealed record for each, the newest entry first. */
export class ActivityLog {
  readonly #records: SealedRecords<Stored>

  constructor(private readonly storage: Storage) {
    this.#records = new SealedRecords(storage, 'home:activity')
  }

  async read(owner: Owner): Promise<Activity[]> {
    const stored = await this.#records.get(ownerKey(owner))
    const entries = stored
      ? (JSON.parse(inflateRawSync(Buffer.from(stored.deflated, 'base64'), SMALL_BUFFERS).toString()) as Activity[])
      : []
    return entries.filter(({ at }) => at > Date.now() - KEPT_MS)
  }

  async add({ projectId, userId }: Owner, { targets, ...entry }: Omit<Activity, 'at' | 'more'>): Promise<void> {
    const owner = { projectId, userId }
    const more = Math.max(0, targets.length - MAX_TARGETS) || undefined
    const lease = await Leases.take(this.storage.store, [`${this.#records.key(ownerKey(owner))}:writing`])
    try {
      const newest = { ...entry, at: Date.now(), targets: targets.slice(0, MAX_TARGETS), more }
      const entries = [newest, ...(await this.read(owner))].slice(0, MAX_ENTRIES)
      const deflated = deflateRawSync(JSON.stringify(entries), SMALL_BUFFERS).toString('base64')
      await this.#records.set(ownerKey(owner), { ...owner, deflated }, KEPT_MS / 1000)
    } finally {
      await lease.release()
    }
  }
}
