import type { Readable } from 'node:stream'
import { MAX_BODY_BYTES } from '../../base/limits.js'

const NEWLINE = 0x0a

/** Splits a stream into lines. It keeps only the start of a very long line, which is enough to refuse that line. */
export async function* linesOf(input: Readable): AsyncIterable<string> {
  let parts: Buffer[] = []
  let size = 0
  const keep = (part: Buffer): void => {
    if (size > MAX_BODY_BYTES) return
    parts.push(part)
    size += part.length
  }

  for await (const chunk of input as AsyncIterable<Buffer>) {
    let start = 0
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      keep(chunk.subarray(start, end))
      yield Buffer.concat(parts).toString()
      parts = []
      size = 0
      start = end + 1
    }
    keep(chunk.subarray(start))
  }
  yield Buffer.concat(parts).toString()
}
