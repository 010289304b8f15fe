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
  let value: unknown
  try {
    value = secureJson.parse(text)
  } catch {
    throw new JsonSyntaxError()
  }
  if (nestsDeeper(value, MAX_JSON_DEPTH)) {
    throw new GatewayError('invalid_arguments', `JSON may nest at most ${MAX_JSON_DEPTH} levels deep.`)
  }
  return value
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some((inner) => nestsDeeper(inner, levels - 1))
}
