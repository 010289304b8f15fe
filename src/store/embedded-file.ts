import { mkdirSync } from 'node:fs'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { open, type Database, type Key, type RootDatabase } from 'lmdb'
import { SetupError } from '../base/errors.js'
import { storeFile } from './data-dir.js'

const BATCH_SIZE = 1000

export interface Expiring {
  expiresAt?: number
}

export interface EmbeddedFile {
  root: RootDatabase
  values: Database<Expiring & { value: string }, string>
  /** The members of all indexes. Each key is the pair of an index and a member. */
  members: Database<Expiring, [string, string]>
}

export const isLive = (entry?: Expiring): boolean => entry !== undefined && (entry.expiresAt ?? Infinity) > Date.now()

export function openEmbeddedFile(dataDir: string, { readOnly = false } = {}): EmbeddedFile {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 })
    const root = open({ path: storeFile(dataDir), readOnly })
    return {
      root,
      values: root.openDB({ name: 'values', encoding: 'json' }),
      members: root.openDB({ name: 'members', encoding: 'json' }),
    }
  } catch (cause) {
    const advice = "Check that the gateway's user can write there, and that the disk has room."
    throw new SetupError(`The store in DATA_DIR cannot be opened: ${(cause as Error).message}. ${advice}`, { cause })
  }
}

/** Reads every entry, including expired ones. It pauses between batches, so that requests can be served. */
export async function* batchesOf<Value, Id extends Key>(
  database: Database<Value, Id>,
): AsyncIterable<{ key: Id; value: Value }[]> {
  let start: Id | undefined
  do {
    const entries = [...database.getRange({ start, limit: BATCH_SIZE + 1 })]
    start = entries[BATCH_SIZE]?.key
    yield entries.slice(0, BATCH_SIZE)
    await nextTurn()
  } while (start !== undefined)
}
