import { readFileSync } from 'node:fs'
import { SetupError } from '../base/errors.js'

/** Reads a file as editors save it: UTF-8 or UTF-16, with or without a byte order mark, with any line ends. */
export function readTextFile(path: string, label = path): string {
  const bytes = readBytes(path, label)
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n')
  // The decoder leaves this character for what it cannot read, as does an editor that has already spoilt the file.
  const spoilt = text.split('\n').findIndex((line) => line.includes('\ufffd'))
  if (spoilt === -1) return text
  throw new SetupError(`${label}, line ${spoilt + 1}: this is neither UTF-8 nor UTF-16. Retype it, and save as UTF-8.`)
}

function readBytes(path: string, label: string): Buffer {
  try {
    return readFileSync(path)
  } catch (cause) {
    // Node's message ends with the call and the path.
    const reason = (cause as Error).message.replace(/, \w+( '.*)?$/s, '')
    throw new SetupError(`${label} cannot be read: ${reason}. Check its path and permissions.`)
  }
}

function encodingOf([first, second]: Buffer): string {
  // These files open with an ASCII character, so a zero byte gives away UTF-16 that has no mark.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return 'utf-8'
}
