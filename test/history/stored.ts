import { brotliDecompressSync, inflateRawSync } from 'node:zlib'
import { historyKeys } from './household.js'

/** All that the store holds of one user's history, opened and decompressed. */
export async function storedHistory(app, { userId }) {
  const records: string[] = []
  for (const key of await historyKeys(app)) {
    const sealed = await app.store.get(key)
    const { deflated, brotli, ...record } = JSON.parse(sealed ? app.keyring.open(sealed) : '{}')
    const decompress = deflated ? inflateRawSync : brotliDecompressSync
    const content = deflated || brotli ? decompress(Buffer.from(deflated ?? brotli, 'base64')).toString() : ''
    if (record.userId === userId) records.push(`${key} ${JSON.stringify(record)} ${content}`)
  }
  return records
}
