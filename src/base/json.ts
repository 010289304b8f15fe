import secureJson from 'secure-json-parse'
import { GatewayError } from './errors.js'
import { MAX_BODY_BYTES, MAX_JSON_DEPTH, bodyTooLarge } from './limits.js'

export class JsonSyntaxError extends GatewayError {
  constructor() {
    super('invalid_arguments', 'The request is not valid JSON.')
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Parses JSON from a client, within the limits that hold on every transport. */
export function parseJson(text: string): unknown {
  if (Buffer.byteLength(text) > MAX_BODY_BYTES) throw bodyTooLarge()
  if (nestsTooDeep(text)) {
    throw new GatewayError('invalid_arguments', `JSON may nest at most ${MAX_JSON_DEPTH} levels deep.`)
  }
  try {
    return secureJson.parse(text)
  } catch {
    throw new JsonSyntaxError()
  }
}

/** Counts the brackets before the text is parsed, because parsing very deep JSON is slow enough to stall other calls. */
function nestsTooDeep(text: string): boolean {
  let depth = 0
  let isInString = false
  for (let index = 0; index < text.length && depth <= MAX_JSON_DEPTH; index++) {
    const character = text[index]
    if (character === '"') isInString = !isInString
    else if (isInString) index += character === '\\' ? 1 : 0
    else if (character === '[' || character === '{') depth++
    else if (character === ']' || character === '}') depth--
  }
  return depth > MAX_JSON_DEPTH
}
