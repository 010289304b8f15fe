import { now } from '../../base/clock.js'
import { DAY } from '../../base/time-words.js'
import { Turns } from '../../base/turns.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import { ownerKey, type Owner } from '../owner.js'
import { deflate, inflate } from './compression.js'
import type { ActivityEntry } from './entry.js'
import { fold } from './folding.js'
import { categories, categoryOf, fitIntoDay, KEPT_MS, type Category } from './limits.js'

/** In characters of JSON: about a dozen commands. */
const LATEST_SPACE = 4000
/** In compressed characters: several hundred commands. */
const LARGE_ARCHIVE = 8000

/** A user's newest entries, uncompressed and oldest first. Recording rewrites only this small record. */
interface Latest extends Owner {
  /** The day in which all its entries were recorded, counted in UTC from 1970. */
  day: number
  /** Entries are numbered in the order of recording, and this is the number of the first one here. */
  firstNumber: number
  entries: ActivityEntry[]
  /** The days that have an archive. */
  archivedDays: number[]
}

/** One category of one day, folded and compressed. */
interface Archive extends Owner {
  deflated: string
  /** Entries with a lower number have been added already. So a move that is repeated adds nothing twice. */
  nextNumber: number
  droppedUntil?: number
}

export interface StoredEntries {
  category: Category
  entries: ActivityEntry[]
  droppedUntil?: number
}

/** Keeps new entries in one small record, and moves them to the day's archives when it is full or the day is over. */
export class ActivityStore {
  readonly #latest: SealedRecords<Latest>
  readonly #archives: SealedRecords<Archive>
  readonly #turns = new Turns()

  constructor(storage: Storage) {
    this.#latest = new SealedRecords(storage, 'home:activity-latest')
    this.#archives = new SealedRecords(storage, 'home:activity-archive')
  }

  async add({ projectId, userId }: Owner, entry: ActivityEntry): Promise<void> {
    const owner = { projectId, userId }
    const day = dayOf(now())
    const append = async (latest: Latest | undefined): Promise<Latest> => {
      // Numbering starts from the clock, so that it is ahead of any archive that has outlived its `Latest`.
      if (!latest) return { ...owner, day, firstNumber: now(), entries: [entry], archivedDays: [] }
      const hasSpace = latest.day === day && JSON.stringify(latest.entries).length < LATEST_SPACE
      if (hasSpace) return { ...latest, entries: [...latest.entries, entry] }

      await Promise.all(categories.map((category) => this.#archive(latest, category)))
      const archivedDays = [...new Set([...latest.archivedDays, latest.day])].filter((one) => secondsLeft(one) > 0)
      return { ...owner, day, firstNumber: latest.firstNumber + latest.entries.length, entries: [entry], archivedDays }
    }
    await this.#latest.update(ownerKey(owner), append, secondsLeft(day))
  }

  /** The entries of each day and category that may have any in a span of time. */
  async read(owner: Owner, from: number, to: number): Promise<StoredEntries[]> {
    // `Latest` is read first. An entry that moves meanwhile is then found in its archive.
    const latest = await this.#latest.get(ownerKey(owner))
    if (!latest) return []
    // An entry is recorded when its command has ended, which may be on the next day.
    const days = [...new Set([latest.day, ...latest.archivedDays.toReversed()])].filter(
      (day) => day >= dayOf(from) && day <= dayOf(to) + 1,
    )
    const readDay = async (day: number, category: Category): Promise<StoredEntries> => {
      const archive = await this.#archives.get(archiveId(owner, day, category))
      if (archive && archive.deflated.length > LARGE_ARCHIVE) await this.#turns.take()
      const newer = day === latest.day ? notArchived(latest, category, archive) : []
      const entries = newer.length > 0 ? fold([...newer, ...entriesOf(archive)]) : entriesOf(archive)
      return { category, entries, droppedUntil: archive?.droppedUntil }
    }
    return Promise.all(days.flatMap((day) => categories.map((category) => readDay(day, category))))
  }

  async #archive(latest: Latest, category: Category): Promise<void> {
    const { projectId, userId, day } = latest
    if (secondsLeft(day) <= 0 || notArchived(latest, category, undefined).length === 0) return
    const merge = (archive: Archive | undefined): Archive | undefined => {
      const newer = notArchived(latest, category, archive)
      if (newer.length === 0) return archive
      const { entries, droppedUntil = 0 } = fitIntoDay(fold([...newer, ...entriesOf(archive)]), category)
      return {
        projectId,
        userId,
        deflated: deflate(entries),
        nextNumber: latest.firstNumber + latest.entries.length,
        droppedUntil: Math.max(droppedUntil, archive?.droppedUntil ?? 0) || undefined,
      }
    }
    await this.#archives.update(archiveId(latest, day, category), merge, Math.max(1, secondsLeft(day)))
  }
}

/** The entries of a category that its archive does not have yet, the newest first. */
function notArchived(latest: Latest, category: Category, archive: Archive | undefined): ActivityEntry[] {
  const isNew = (index: number): boolean => latest.firstNumber + index >= (archive?.nextNumber ?? 0)
  return latest.entries.filter((entry, index) => isNew(index) && categoryOf(entry) === category).reverse()
}

function entriesOf(archive: Archive | undefined): ActivityEntry[] {
  return archive ? inflate(archive.deflated) : []
}

function archiveId(owner: Owner, day: number, category: Category): string {
  return `${ownerKey(owner)}\n${day}\n${category}`
}

function dayOf(time: number): number {
  return Math.floor(time / DAY)
}

/** A day's records expire 30 days after the day's end. */
function secondsLeft(day: number): number {
  return Math.ceil(((day + 1) * DAY + KEPT_MS - now()) / 1000)
}
