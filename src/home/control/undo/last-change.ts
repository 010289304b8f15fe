import { now } from '../../../base/clock.js'
import { GatewayError } from '../../../base/errors.js'
import { MINUTE } from '../../../base/time-words.js'
import { SealedRecords, type Storage } from '../../../store/sealed-records.js'
import { slotOf, type Setting } from '../plan/settings.js'
import { ownerKey, type Owner } from '../../owner.js'

export const UNDO_MS = 10 * MINUTE

export interface LastChange {
  settings: Setting[]
  /** The id of the command, or of the routine's run. */
  commandId?: string
}

/** The effect of the last request: it set some values, or it made a schedule. */
export type Change = LastChange | { schedule: string }

/** Each user's last command or scene, through any of their assistants, for `undo`. */
export class LastChanges {
  readonly #records: SealedRecords<Owner & Change & { at: number }>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, 'home:last-change')
  }

  note(owner: Owner, change: Change): Promise<void> {
    return this.#records.set(ownerKey(owner), { ...owner, ...change, at: now() }, UNDO_MS / 1000)
  }

  /** Adds settings to the last change if that has the same id. Each setting keeps the value that it had first. */
  async extend(owner: Owner, { commandId, settings }: LastChange): Promise<void> {
    await this.#records.update(
      ownerKey(owner),
      (last) => {
        if (!last || 'schedule' in last || last.commandId !== commandId) return last
        const bySlot = new Map(last.settings.map((one) => [slotOf(one), one]))
        for (const one of settings) bySlot.set(slotOf(one), { ...one, was: (bySlot.get(slotOf(one)) ?? one).was })
        return { ...last, settings: [...bySlot.values()], at: now() }
      },
      UNDO_MS / 1000,
    )
  }

  /** The last change. If that cannot be undone, this throws, since undoing an earlier one would surprise the user. */
  async toUndo(owner: Owner): Promise<LastChange> {
    const last = await this.#records.get(ownerKey(owner))
    if (!last || last.at < now() - UNDO_MS)
      throw nothingToUndo('No command or scene of the past 10 minutes is left to undo.')
    if ('schedule' in last)
      throw nothingToUndo(`The last request made a schedule. cancel_schedule with id "${last.schedule}" takes it back.`)
    return last
  }

  forget(owner: Owner): Promise<void> {
    return this.#records.delete(ownerKey(owner))
  }
}

export function nothingToUndo(why: string): GatewayError {
  return new GatewayError('not_done', `Nothing was sent. ${why}`)
}
