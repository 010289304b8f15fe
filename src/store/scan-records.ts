import type { Storage } from './sealed-records.js'

export interface FoundRecord {
  key: string
  /** Undefined for what holds no JSON, such as a counter or another program's key. */
  record: unknown
  /** It opened with this keyring, so it is certainly this gateway's. */
  isSealed: boolean
}

/** Every value whose key starts with `prefix`, opened, in batches. See `Store.scan`. */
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
