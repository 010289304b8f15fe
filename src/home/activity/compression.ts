import { deflateRawSync, inflateRawSync } from 'node:zlib'

/** By default zlib takes buffers of 16 KiB, which stay outside the heap until a collection, however short the record. */
const SMALL_BUFFERS = { chunkSize: 2048 }

/** Entries repeat the same few names and ids, so they shrink to a small part of their size. */
export function deflate(entries: readonly object[]): string {
  return deflateRawSync(JSON.stringify(entries), SMALL_BUFFERS).toString('base64')
}

export function inflate<Entry>(deflated: string): Entry[] {
  return JSON.parse(inflateRawSync(Buffer.from(deflated, 'base64'), SMALL_BUFFERS).toString()) as Entry[]
}
