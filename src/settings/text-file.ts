import { readFileSync } from 'node:fs'
import { SetupError } from '../base/errors.js'

/** Reads a file as editors save it: UTF-8 or UTF-16, with or without a byte order mark, with any line ends. */
export function readTextFile(path: string, label = path): string {
  const bytes = readBytes(path, label)
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n')
  // U+FFFD marks bytes that could not be decoded, either just now or earlier by an editor.
  const badLine = text.split('\n').findIndex((line) => line.includes('\ufffd'))
  if (badLine === -1) return text
  throw new SetupError(`${label}, line ${badLine + 1}: this is neither UTF-8 nor UTF-16. Retype it, and save as UTF-8.`)
}

function readBytes(path: string, label: string): Buffer {
  try {
    return readFileSync(path)
  } catch (cause) {
    // Node's message ends with the system call and the path. Remove both, because the path may be a secret.
    const reason = (cause as Error).message.replace(/, \w+( '.*)?$/s, '')
    throw new SetupError(`${label} cannot be read: ${reason}. Check its path and permissions.`)
  }
}

function encodingOf([first, second]: Buffer): string {
  // A settings file starts with an ASCII character. So a zero byte means UTF-16, even without a byte order mark.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return 'utf-8'
}
