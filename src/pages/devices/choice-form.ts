import { isRecord } from '../../base/json.js'
import { accessLevels, chosenKinds, type Choice } from '../../home/choices/choices.js'
import { parseName } from '../../home/names/name.js'

export const nameLimits = { count: 5, length: 60 }
/** Control characters, and the marks that turn the text around them. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}]/u

export type Typed = Record<'names' | 'kind' | 'access', string>
export type Problem = 'tooMany' | 'tooLong' | 'unreadable' | 'notOffered'

/** A form that was not saved, to be shown again as it was filled in. */
export interface Rejected {
  address: string
  typed: Typed
  problems: Partial<Record<keyof Typed, Problem>>
}

export function typedOf({ names = [], kind, access }: Choice): Typed {
  return { names: names.join(', '), kind: kind ?? 'auto', access: access ?? 'full' }
}

/** A field that is absent keeps its value, so that leaving one out never opens a device up. */
export function readChoiceForm(body: unknown, current: Choice): { choice: Choice } | Omit<Rejected, 'address'> {
  const sent = (name: keyof Typed): string =>
    [(isRecord(body) ? (body[name] as string | string[] | undefined) : undefined) ?? typedOf(current)[name]]
      .flat()
      .join(', ')
  const typed = { names: sent('names'), kind: sent('kind'), access: sent('access') }
  const names = namesIn(typed.names)
  const kind = chosenKinds.find((one) => one === typed.kind)
  const access = accessLevels.find((one) => one === typed.access)

  const problems: Rejected['problems'] = {
    names: problemWith(names),
    kind: kind || typed.kind === 'auto' ? undefined : 'notOffered',
    access: access ? undefined : 'notOffered',
  }
  if (Object.values(problems).some(Boolean)) return { typed, problems }
  return {
    choice: { names: names.length > 0 ? names : undefined, kind, access: access === 'full' ? undefined : access },
  }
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
