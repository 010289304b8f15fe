import { promisify } from 'node:util'
import { brotliCompress, brotliDecompressSync, constants, deflateRawSync, inflateRawSync } from 'node:zlib'

const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 10, [constants.BROTLI_PARAM_LGWIN]: 16 } }

/** Deflate is quick, which suits the present hour: every reading writes it. */
export function deflate(value: object): string {
  return deflateRawSync(JSON.stringify(value)).toString('base64')
}

export function inflate<Value>(deflated: string): Value {
  return JSON.parse(inflateRawSync(Buffer.from(deflated, 'base64')).toString()) as Value
}

/** Brotli is slower and a seventh smaller, which suits a day: it is written once an hour, and kept for a month. */
export async function toBrotli(value: object): Promise<string> {
  return (await promisify(brotliCompress)(JSON.stringify(value), BROTLI)).toString('base64')
}

export function fromBrotli<Value>(compressed: string): Value {
  return JSON.parse(brotliDecompressSync(Buffer.from(compressed, 'base64')).toString()) as Value
}
