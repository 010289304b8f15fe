import { toJson } from '../../base/control-characters.js'
import type { ResourceContent } from '../define.js'

export const JSON_TYPE = 'application/json'

export function jsonContent(value: object): ResourceContent {
  return { mimeType: JSON_TYPE, text: toJson(value) }
}
