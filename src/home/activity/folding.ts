import { timesOf, type ActivityEntry } from './entry.js'

/** Keeps one entry small. Further runs start another entry. */
const MAX_RUNS_IN_ENTRY = 1000
/** A routine that runs less often than this in a day is not busy, and each of its runs is shown by itself. */
const FEWEST_RUNS_SHOWN_FOLDED = 4

/** Joins the runs in which a routine did just the same, and keeps the time of each. It gives the newest entry first. */
export function fold(entries: readonly ActivityEntry[]): ActivityEntry[] {
  const folded: ActivityEntry[] = []
  const byContent = new Map<string, ActivityEntry>()
  for (const entry of newestFirst(entries)) {
    if (entry.by !== 'routine') {
      folded.push(entry)
      continue
    }
    const { at, earlier, ...content } = entry
    const key = JSON.stringify(content)
    const newer = byContent.get(key)
    if (newer && timesOf(newer).length + timesOf(entry).length <= MAX_RUNS_IN_ENTRY) {
      newer.earlier = [...(newer.earlier ?? []), ...timesOf(entry)].sort((one, other) => other - one)
    } else {
      const copy = { ...entry }
      byContent.set(key, copy)
      folded.push(copy)
    }
  }
  return folded
}

/** The runs of an entry that lie in a span of time: as one entry if they are many, or else as one entry each. */
export function runsBetween(entry: ActivityEntry, from: number, to: number): ActivityEntry[] {
  const { earlier, ...single } = entry
  const times = timesOf(entry).filter((time) => time >= from && time <= to)
  if (times.length < FEWEST_RUNS_SHOWN_FOLDED) return times.map((at) => ({ ...single, at }))
  return [{ ...single, at: times[0]!, earlier: times.slice(1) }]
}

/** Entries of the same millisecond keep their order. */
export function newestFirst(entries: readonly ActivityEntry[]): ActivityEntry[] {
  return entries.toSorted((one, other) => other.at - one.at)
}
