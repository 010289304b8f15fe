import { isRecord } from '../../base/json.js'
import { accessLevels, chosenKinds, type Choice } from '../../home/choices/choices.js'
import type { Entry } from '../../home/choices/householder.js'
import { parseName } from '../../home/names/name.js'
import { wasChanged } from '../form-fields.js'

export const nameLimits = { count: 5, length: 60 }
/** Control characters, and the marks that reverse the text around them. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}]/u
const FIELDS = ['names', 'kind', 'access', 'room'] as const

export type Typed = Record<(typeof FIELDS)[number], string>
export type Problem = 'tooMany' | 'tooLong' | 'unreadable' | 'notOffered'

/** A form that was not saved, to be shown again as it was filled in. */
export interface Rejected {
  address: string
  typed: Typed
  problems: Partial<Record<keyof Typed, Problem>>
}

export interface ChoiceForm extends Rejected {
  /** The fields that the person changed. It is absent if any field has a problem. */
  changes?: Choice
}

/** What the form of an entry holds when the page is drawn. A room that no longer exists is not offered. */
export function typedOf({ choice, roomsOffered }: Entry): Typed {
  const { names = [], kind = 'auto', access = 'full' } = choice
  return { names: names.join(', '), kind, access, room: roomsOffered.find(({ id }) => id === choice.room)?.id ?? '' }
}

/** A field that is absent, or that the person did not change, keeps its value. So an old tab never shows a hidden device again. */
export function readChoiceForm(body: unknown, entry: Entry): ChoiceForm {
  const fields = isRecord(body) ? body : {}
  const changed = FIELDS.filter((name) => fields[name] !== undefined && wasChanged(fields, name))
  const typed = typedOf(entry)
  for (const name of changed) typed[name] = [fields[name]].flat().join(', ')

  const names = namesIn(typed.names)
  const kind = chosenKinds.find((one) => one === typed.kind)
  const access = accessLevels.find((one) => one === typed.access)
  const room = entry.roomsOffered.find(({ id }) => id === typed.room)?.id
  const problems: Rejected['problems'] = {
    names: problemWith(names),
    kind: kind || typed.kind === 'auto' ? undefined : 'notOffered',
    access: access ? undefined : 'notOffered',
    room: room || typed.room === '' ? undefined : 'notOffered',
  }
  const form = { address: entry.address, typed, problems }
  if (Object.values(problems).some(Boolean)) return form

  const choice = {
    names: names.length > 0 ? names : undefined,
    kind,
    access: access === 'full' ? undefined : access,
    room,
  }
  return { ...form, changes: Object.fromEntries(changed.map((name) => [name, choice[name]])) }
}

function namesIn(text: string): string[] {
  const names = text.split(/[,，、]/).map((name) => name.normalize('NFC').replace(/\s+/g, ' ').trim())
  return [...new Set(names)].filter((name) => name !== '')
}

function problemWith(names: string[]): Problem | undefined {
  if (names.length > nameLimits.count) return 'tooMany'
  if (names.some((name) => [...name].length > nameLimits.length)) return 'tooLong'
  const isUnreadable = (name: string): boolean => UNPRINTABLE.test(name) || parseName(name).words.length === 0
  return names.some(isUnreadable) ? 'unreadable' : undefined
}
