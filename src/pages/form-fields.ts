import { isRecord } from '../base/json.js'

const MAX_KEPT_FIELDS = 20
const MAX_KEPT_LENGTH = 500
const MAX_SEARCH_LENGTH = 200
const NEVER_KEPT = ['password', 'form_token']

/** One text of a form or a query. Empty if it is absent, or is there twice. */
export function field(fields: unknown, name: string): string {
  const value = isRecord(fields) ? fields[name] : undefined
  return typeof value === 'string' ? value : ''
}

/** What was typed into a search box or a filter. */
export function searchField(query: unknown, name: string): string {
  return field(query, name).trim().slice(0, MAX_SEARCH_LENGTH)
}

/** A path with a query of the fields that are not empty. */
export function withQuery(path: string, fields: Record<string, string>): string {
  const query = new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== '')).toString()
  return query ? `${path}?${query}` : path
}

/**
 * Whether the person changed a field. The form says in `was_<name>` what the field held when the page was drawn, so
 * that an old tab does not undo what was saved since. A form without that changes the field.
 */
export function wasChanged(fields: unknown, name: string): boolean {
  const saysWhatItWas = isRecord(fields) && `was_${name}` in fields
  return !saysWhatItWas || field(fields, name) !== field(fields, `was_${name}`)
}

/** What was typed into a form, without its secrets, and cut to a size that can be stored. */
export function typedIn(fields: unknown): Record<string, string> {
  const names = Object.keys(isRecord(fields) ? fields : {}).filter((name) => !NEVER_KEPT.includes(name))
  const cut = (text: string): string => text.slice(0, MAX_KEPT_LENGTH)
  return Object.fromEntries(
    names.slice(0, MAX_KEPT_FIELDS).map((name) => [name.slice(0, 40), cut(field(fields, name))]),
  )
}
