import { parse } from 'dotenv'
import { SetupError } from '../base/errors.js'
import { readTextFile } from './text-file.js'

const ASSIGNMENT = /^(?:export\s+)?(?<name>[\w.-]+)\s*(?:=|:\s)\s*(?<value>\S.*|)$/s
const QUOTED = /^(["'`]).*\1\s*(#.*)?$/s

/** Reads a `.env` file. dotenv silently skips a line that it cannot read, so this checks each line first. */
export function readEnvFile(path: string): Record<string, string> {
  const lines = readTextFile(path).split('\n')
  const values: Record<string, string> = {}
  for (const [index, raw] of lines.entries()) {
    // `trim` also removes a byte order mark, which appears in the middle when someone joins two files.
    const line = raw.trim()
    if (line === '' || line.startsWith('#')) continue
    const fault = faultIn(line)
    if (fault) throw new SetupError(`${path}, line ${index + 1}: ${fault}`)
    for (const [name, value] of Object.entries(parse(line))) values[name.toUpperCase()] = value
  }
  return values
}

function faultIn(line: string): string | undefined {
  const { name, value } = ASSIGNMENT.exec(line)?.groups ?? {}
  if (name === undefined || value === undefined) return 'expected NAME=value, or a comment that starts with #.'
  if (/\p{Cc}/u.test(value.replaceAll('\t', ' '))) return `${name} holds a control character. Type the line again.`
  if (/^[“”‘’]/.test(value)) return `${name} is in curly quotes. Use straight ones, or none.`
  if (/^["'`]/.test(value))
    return QUOTED.test(value) ? undefined : `the quotes around ${name} do not close on that line.`
  if (/^[^#]*[^\s#]#/.test(value)) return `${name} holds a #, which would start a comment. Put the value in quotes.`
  return undefined
}
