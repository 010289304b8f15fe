import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import { ownerKey, type Owner } from '../owner.js'
import type { ActionSummary } from './action-summary.js'
import { inflate } from './compression.js'
import type { ActivityEntry, ActivityTarget } from './entry.js'

/** Release 8935d65 drops its oldest entry when it has this many. */
const MAX_ENTRIES = 300
/** What stands for the assistant's name where the householder acted. */
export const IN_PERSON = 'The householder, in person'

/** The form in which that release stores an entry, and hands it to programs. */
export interface OlderEntry {
  at: number
  by: 'assistant' | 'schedule'
  client?: string
  inPerson?: true
  schedule?: string
  deed: ActionSummary
  outcome: string
  targets: ActivityTarget[]
  more?: number
}

/**
 * Reads the activity that release 8935d65 keeps, in one record for each user. This release never writes that record,
 * so a replica of that release can go on writing it during an upgrade.
 */
export class OlderActivity {
  readonly #records: SealedRecords<Owner & { deflated: string }>

  constructor(storage: Storage) {
    this.#records = new SealedRecords(storage, 'home:activity')
  }

  /** `droppedUntil` is set if the record is full, since entries before its oldest may then be missing. */
  async read(owner: Owner): Promise<{ entries: ActivityEntry[]; droppedUntil?: number }> {
    const stored = await this.#records.get(ownerKey(owner))
    const entries = stored ? inflate<OlderEntry>(stored.deflated).map(upgrade) : []
    return { entries, droppedUntil: entries.length >= MAX_ENTRIES ? entries.at(-1)!.at : undefined }
  }
}

function upgrade({ by, client, inPerson, schedule, deed, targets, ...entry }: OlderEntry): ActivityEntry {
  return {
    ...entry,
    by: inPerson ? 'householder' : by === 'schedule' ? 'routine' : by,
    ...(!inPerson && client !== undefined && { client }),
    ...(schedule !== undefined && { routine: { id: schedule } }),
    action: deed,
    // The entry of a scene lists the scene itself first.
    targets: targets.map((target, index) =>
      deed.kind === 'scene' && index === 0 ? { ...target, scene: true } : target,
    ),
  }
}

/** For programs that were written for release 8935d65. The entry keeps its newer fields too. */
export function withOlderFields(entry: ActivityEntry): OlderEntry {
  const { by, routine, action } = entry
  return {
    ...entry,
    by: by === 'routine' || by === 'gateway' ? 'schedule' : 'assistant',
    ...(by === 'householder' && { inPerson: true, client: IN_PERSON }),
    schedule: routine?.id,
    deed: action,
  }
}
