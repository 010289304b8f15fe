import { readFileSync } from 'node:fs'
import { SetupError } from '../errors.js'

/** Reads a file as editors save it: UTF-8 or UTF-16, with or without a byte order mark, with any line ends. */
export function readTextFile(path: string): string {
  const bytes = readBytes(path)
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n')
  } catch (cause) {
    throw new SetupError(`${path} is neither UTF-8 nor UTF-16 text. Save it as UTF-8.`, { cause })
  }
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path)
  } catch (cause) {
    throw new SetupError(`${path} cannot be read: ${(cause as Error).message}`, { cause })
  }
}

function encodingOf([first, second]: Buffer): string {
  // These files open with an ASCII character, so a zero byte gives away UTF-16 that has no mark.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return 'utf-8'
}
