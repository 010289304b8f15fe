import { isRecord } from './json.js'

const MAX_TEXT_LENGTH = 256
const MAX_TOTAL_LENGTH = 8192

/** A call's arguments, cut so that one call cannot fill the log. A long text loses its end, and the rest stays. */
export function loggedArguments(args: unknown): unknown {
  const shortened = shortenTexts(args)
  const json = JSON.stringify(shortened) ?? ''
  return json.length > MAX_TOTAL_LENGTH ? { truncated: json.slice(0, MAX_TOTAL_LENGTH) } : shortened
}

function shortenTexts(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(shortenTexts)
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, shortenTexts(item)]))
  if (typeof value !== 'string' || value.length <= MAX_TEXT_LENGTH) return value
  return `${value.slice(0, MAX_TEXT_LENGTH)}… (${value.length} characters)`
}
