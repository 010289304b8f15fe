import { GatewayError } from '../../../base/errors.js'
import { MINUTE } from '../../../base/time-words.js'
import { SealedRecords, type Storage } from '../../../store/sealed-records.js'
import type { Setting } from '../plan/settings.js'
import { ownerKey, type Owner } from '../../owner.js'

const KEPT_MS = 10 * MINUTE

/** What the last request did: it set some values, or it made a schedule. */
export type Change = { settings: Setting[] } | { schedule: string }

/** Each user's last command or scene, through any of their assistants, for `undo`. */
export class LastChanges {
  readonly #records: SealedRecords<Owner & Change & { at: number }>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, 'home:last-change')
  }

  note(owner: Owner, change: Change): Promise<void> {
    return this.#records.set(ownerKey(owner), { ...owner, ...change, at: Date.now() }, KEPT_MS / 1000)
  }

  /** Never an earlier command's: undoing that would surprise the user. */
  async settingsToUndo(owner: Owner): Promise<Setting[]> {
    const last = await this.#records.get(ownerKey(owner))
    if (!last || last.at < Date.now() - KEPT_MS)
      throw nothingToUndo('No command or scene of the past 10 minutes is left to undo.')
    if ('schedule' in last)
      throw nothingToUndo(`The last request made a schedule. cancel_schedule with id "${last.schedule}" takes it back.`)
    return last.settings
  }

  forget(owner: Owner): Promise<void> {
    return this.#records.delete(ownerKey(owner))
  }
}

export function nothingToUndo(why: string): GatewayError {
  return new GatewayError('not_done', `Nothing was sent. ${why}`)
}
