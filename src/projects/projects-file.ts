import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { Type, type Static } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { parseTree, printParseErrorCode, getNodeValue, type Node, type ParseError } from 'jsonc-parser'
import { SetupError } from '../base/errors.js'
import { placeAt, zoneNamed } from '../base/home-time.js'
import { parseBoolean } from '../settings/boolean.js'
import { readTextFile } from '../settings/text-file.js'

const ProjectEntry = Type.Object({
  apiKey: Type.String({ pattern: '^[!-~]+$', expected: 'the project key, in ASCII without spaces' }),
  name: Type.Optional(
    Type.String({
      maxLength: 80,
      pattern: '^[^\\x00-\\x1f]*$',
      expected: 'one line of at most 80 printable characters',
    }),
  ),
  logoUrl: Type.Optional(
    Type.String({ pattern: '^https?://[\\w.:\\[\\]-]+(/\\S*)?$', expected: 'an http or https URL' }),
  ),
  accentColor: Type.Optional(
    Type.String({ pattern: '^#([0-9a-fA-F]{3}){1,2}$', expected: 'a colour such as #0a7d5a' }),
  ),
  readOnly: Type.Optional(Type.Boolean({ expected: 'true or false' })),
  timeZone: Type.Optional(Type.String({ expected: 'a time zone such as Asia/Ho_Chi_Minh' })),
  place: Type.Optional(Type.String({ expected: 'a latitude and a longitude in quotes, such as "21.03,105.85"' })),
})
export type ProjectEntry = Static<typeof ProjectEntry>

const FIELDS = Object.keys(ProjectEntry.properties)
const ALIAS = /^[a-z0-9][a-z0-9_-]{0,63}$/
const EXAMPLE = '{"acme": {"apiKey": "..."}}'

class Fault extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message)
  }
}

/** Reads the projects by alias. An error names the line's number but never quotes the line, which may hold a key. */
export function readProjectsFile(path: string): [string, ProjectEntry][] {
  if (!existsSync(path)) throw new SetupError(`${resolve(path)} does not exist. Check PROJECTS_FILE.`)
  const text = readTextFile(path)
  try {
    return propertiesOf(parse(text), `the file must be an object such as ${EXAMPLE}.`).map(([name, node]) => {
      const alias = name.toLowerCase()
      if (!ALIAS.test(alias)) throw new Fault(node.offset, 'an alias has 1 to 64 letters a-z, digits, "-" or "_".')
      return [alias, entryOf(node)]
    })
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    throw new SetupError(`${path}, line ${text.slice(0, error.offset).split('\n').length}: ${error.message}`)
  }
}

function parse(text: string): Node {
  const errors: ParseError[] = []
  const root = parseTree(text, errors, { allowTrailingComma: true })
  if (text.trim() === '') throw new Fault(0, `the file is empty. Write an object such as ${EXAMPLE}.`)
  const [first] = errors
  if (root && !first) return root
  const cause = first ? printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&') : 'no value'
  throw new Fault(first?.offset ?? 0, `not valid JSON (${cause.toLowerCase()}).`)
}

/** An object's properties. It refuses a repeated name, because JSON would silently drop a project or its `readOnly`. */
function propertiesOf(node: Node, expectation: string): [string, Node][] {
  if (node.type !== 'object') throw new Fault(node.offset, expectation)
  const seen = new Set<string>()
  return (node.children ?? []).map((property) => {
    const [key, value] = property.children as [Node, Node]
    const name = String(key.value).trim()
    if (seen.has(name.toLowerCase())) throw new Fault(key.offset, 'this name appears twice. Keep one.')
    seen.add(name.toLowerCase())
    return [name, value]
  })
}

function entryOf(project: Node): ProjectEntry {
  const entry: Record<string, unknown> = {}
  for (const [name, node] of propertiesOf(project, 'a project must be an object such as {"apiKey": "..."}.')) {
    const field = FIELDS.find((known) => known.toLowerCase() === name.toLowerCase())
    // The error repeats the field's name only if that is a short word. A longer text may be a key in the wrong place.
    const shown = /^[a-z_ -]{1,15}$/i.test(name) ? ` "${name}"` : ''
    if (!field) throw new Fault(node.offset, `unknown field${shown}. A project has ${FIELDS.join(', ')}.`)
    const value = getNodeValue(node) as unknown
    const tidied = typeof value === 'string' ? value.trim() : value
    if (tidied === null || tidied === '') continue
    entry[field] = field === 'readOnly' && typeof tidied === 'string' ? (parseBoolean(tidied) ?? tidied) : tidied
  }
  const wrong = wrongFieldOf(entry)
  if (!wrong) return entry as ProjectEntry
  throw new Fault(project.offset, `${wrong} of this project must be ${ProjectEntry.properties[wrong].expected}.`)
}

function wrongFieldOf(entry: unknown): keyof ProjectEntry | undefined {
  if (!Value.Check(ProjectEntry, entry))
    return Value.Errors(ProjectEntry, entry).First()!.path.slice(1) as keyof ProjectEntry
  if (entry.timeZone !== undefined && !zoneNamed(entry.timeZone)) return 'timeZone'
  return entry.place !== undefined && !placeAt(entry.place) ? 'place' : undefined
}
