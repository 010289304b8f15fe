/**
 * Characters that can move a terminal's cursor, start a new line, or reverse the text after them. Clients and
 * householders choose names, and a name must not change how the text around it reads. Tabs and line ends are left out:
 * JSON escapes them by itself, and in HTML they are only spaces.
 */
const CONTROL_CHARACTERS =
  // eslint-disable-next-line no-control-regex -- Finding them is the purpose.
  /[\x00-\x08\v\f\x0e-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g

/** Writes each such character in the form `\u202e`. In JSON text, that leaves the parsed value as it was. */
export function escapeControls(text: string): string {
  return text.replace(CONTROL_CHARACTERS, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** JSON that is safe to show. Use it for all JSON that leaves the gateway. */
export function toJson(value: unknown, indent?: number): string {
  // `JSON.stringify` returns undefined for undefined, and then there is no text to escape.
  const json = JSON.stringify(value, undefined, indent)
  return json && escapeControls(json)
}
