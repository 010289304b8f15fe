import type { Storage } from './sealed-records.js'

export interface FoundRecord {
  key: string
  /** Undefined if the value is not JSON, as with another program's key. */
  record: unknown
  /** True if the value opened with this keyring, which proves that this gateway wrote it. */
  isSealed: boolean
}

/** Reads and opens every value whose key starts with `prefix`, in batches. See `Store.scan`. */
export async function* scanRecords({ store, keyring }: Storage, prefix = ''): AsyncIterable<FoundRecord[]> {
  for await (const keys of store.scan('values', prefix)) {
    const values = await Promise.all(keys.map((key) => store.get(key)))
    yield keys.map((key, index) => {
      const value = values[index] ?? ''
      const opened = unlessItThrows(() => keyring.open(value))
      return { key, record: unlessItThrows((): unknown => JSON.parse(opened ?? value)), isSealed: opened !== undefined }
    })
  }
}

function unlessItThrows<Result>(work: () => Result): Result | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
