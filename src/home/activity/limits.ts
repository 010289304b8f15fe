import { DAY } from '../../base/time-words.js'
import { concernsDoors, doorsOpenedBy, type ActivityEntry } from './entry.js'
import { newestFirst } from './folding.js'

export const KEPT_MS = 30 * DAY

/** Each category has its own space in a day, so lamps never push out a door, and routines never push out a command. */
export const categories = ['doors', 'routines', 'commands'] as const
export type Category = (typeof categories)[number]

/** In characters of JSON, before compression. An entry of one device takes about 330, and a folded run 14. */
const SPACE_A_DAY: Record<Category, number> = { doors: 1_000_000, routines: 200_000, commands: 200_000 }
/** As many as one command can have. Only a scene reaches more. */
const MAX_TARGETS = 200

export function categoryOf(entry: ActivityEntry): Category {
  if (concernsDoors(entry)) return 'doors'
  return entry.by === 'routine' ? 'routines' : 'commands'
}

/** Keeps the scene and the doors before any other target, and counts the targets that it leaves out. */
export function limitTargets(entry: ActivityEntry, maxOthers = MAX_TARGETS): ActivityEntry {
  if (entry.targets.length <= maxOthers) return entry
  const first = entry.targets.filter(({ scene, door }) => scene ?? door).slice(0, MAX_TARGETS)
  const others = entry.targets.filter(({ scene, door }) => !scene && !door).slice(0, maxOthers)
  const targets = [...first, ...others]
  return { ...entry, targets, more: (entry.more ?? 0) + entry.targets.length - targets.length || undefined }
}

/**
 * Cuts one day's entries to the space of their category. The oldest are dropped first, but an entry that opened a door
 * is dropped last. `droppedUntil` is the time of the newest entry that was dropped.
 */
export function fitIntoDay(
  entries: ActivityEntry[],
  category: Category,
): { entries: ActivityEntry[]; droppedUntil?: number } {
  let space = SPACE_A_DAY[category]
  if (JSON.stringify(entries).length <= space) return { entries }

  // The lamps of a scene give way before any door does.
  const shortened = category === 'doors' ? entries.map((entry) => limitTargets(entry, 0)) : entries
  const opensDoor = (entry: ActivityEntry): number => Number(doorsOpenedBy(entry).length > 0)
  const byImportance = shortened.toSorted((one, other) => opensDoor(other) - opensDoor(one))
  const kept = byImportance.filter((entry) => (space -= JSON.stringify(entry).length + 1) > 0)
  const dropped = newestFirst(byImportance.slice(kept.length))
  return { entries: newestFirst(kept), droppedUntil: dropped[0]?.at }
}
