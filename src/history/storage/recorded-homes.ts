import { randomBytes } from 'node:crypto'
import { ownerKey, type Owner } from '../../home/owner.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'

export interface RecordedHome {
  locationId: string
  /** The id of its recording. */
  id: string
}

/** Which homes of each user have their history switched on. */
export class RecordedHomes {
  readonly #records: SealedRecords<Owner & { homes: RecordedHome[] }>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, 'history:homes')
  }

  /** Undefined for a user who has never switched history on. */
  async of(owner: Owner): Promise<RecordedHome[] | undefined> {
    return (await this.#records.get(ownerKey(owner)))?.homes
  }

  /** Gives the id of the home's recording, which is the same as before if the home was listed already. */
  async add({ projectId, userId }: Owner, locationId: string): Promise<string> {
    const isIt = (home: RecordedHome): boolean => home.locationId === locationId
    const added = { locationId, id: randomBytes(16).toString('hex') }
    const { homes } = await this.#records.update(ownerKey({ projectId, userId }), (stored) =>
      stored?.homes.some(isIt) ? stored : { projectId, userId, homes: [...(stored?.homes ?? []), added] },
    )
    return homes.find(isIt)!.id
  }

  async remove(owner: Owner, id: string): Promise<void> {
    await this.#records.update(
      ownerKey(owner),
      (stored) => stored && { ...stored, homes: stored.homes.filter((home) => home.id !== id) },
    )
  }
}
