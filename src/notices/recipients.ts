import { randomBytes } from 'node:crypto'
import { ownerKey, type Owner } from '../home/owner.js'
import { SealedRecords, type Storage } from '../store/sealed-records.js'
import type { Topic } from './notice.js'
import type { Phone } from './phone.js'

export const RECIPIENTS = 'notices:recipient'

/** What is kept about a user who gets notices. */
export interface Recipient extends Owner {
  /** Names the records that hold this user's notices. It is random, because it appears in the unsealed ids of jobs. */
  logId: string
  /** The days for which such a record exists, the newest first, counted from 1970 in UTC. */
  days: number[]
  phones: Phone[]
  switchedOff: Topic[]
}

/** One sealed record for each project and user. It outlives every connection. */
export class Recipients {
  readonly #records: SealedRecords<Recipient>

  constructor(
    storage: Storage,
    private readonly formerIdsOf: (projectId: string) => string[] = () => [],
  ) {
    this.#records = new SealedRecords(storage, RECIPIENTS)
  }

  async read(owner: Owner): Promise<Recipient | undefined> {
    return (await this.#records.get(ownerKey(owner))) ?? this.#adopt(owner)
  }

  /** Makes the record if there is none. `change` may run more than once. */
  update({ projectId, userId }: Owner, change: (recipient: Recipient) => Partial<Recipient>): Promise<Recipient> {
    const owner = { projectId, userId }
    return this.#records.update(ownerKey(owner), async (stored) => {
      const recipient = stored ?? (await this.#adopt(owner)) ?? newRecipient(owner)
      return { ...recipient, ...change(recipient) }
    })
  }

  /** False if no phone was removed. It never creates a record, so a late 410 cannot bring an erased user back. */
  async removePhones(owner: Owner, shouldRemove: (phone: Phone) => boolean): Promise<boolean> {
    if (!(await this.read(owner))?.phones.some(shouldRemove)) return false
    await this.#records.update(
      ownerKey(owner),
      (stored) => stored && { ...stored, phones: stored.phones.filter((phone) => !shouldRemove(phone)) },
    )
    return true
  }

  /** A project that gains an alias gains a new id. The phones and notices under the former id move to the new one. */
  async #adopt(owner: Owner): Promise<Recipient | undefined> {
    for (const projectId of this.formerIdsOf(owner.projectId)) {
      const formerKey = ownerKey({ ...owner, projectId })
      const former = await this.#records.get(formerKey)
      if (!former) continue
      await this.#records.create(ownerKey(owner), { ...former, projectId: owner.projectId })
      await this.#records.delete(formerKey)
      return this.#records.get(ownerKey(owner))
    }
    return undefined
  }
}

function newRecipient(owner: Owner): Recipient {
  return { ...owner, logId: randomBytes(16).toString('base64url'), days: [], phones: [], switchedOff: [] }
}
