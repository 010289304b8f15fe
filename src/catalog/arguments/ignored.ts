import { Type, type TObject } from '@sinclair/typebox'
import { isRecord } from '../../base/json.js'
import type { Tool } from '../define.js'
import { asObject, describeUnknownKeys, unknownKeys } from './keys.js'

/** A read answers in spite of unknown arguments. Its result then names them, so that it does not look filtered. */
export function noteIgnoredArguments(tool: Tool, given: unknown, result: unknown): unknown {
  const ignored = unknownKeys(asObject(given), tool.input, tool.aliases)
  if (ignored.length === 0) return result
  const note = `Some arguments were ignored, and did not filter this answer: ${describeUnknownKeys(tool.name, ignored, tool.input)}`
  if (Array.isArray(result)) return [...(result as unknown[]), { type: 'text', text: note }]
  if (!isRecord(result) || resultSchemaOf(tool)?.properties.note?.type !== 'string') return result
  return { ...result, note: typeof result.note === 'string' ? `${note} ${result.note}` : note }
}

/** A tool's output schema, with the `note` that any read may get. */
export function resultSchemaOf({ effect, output }: Tool): TObject | undefined {
  if (!output || effect !== 'read' || Object.hasOwn(output.properties, 'note')) return output
  return { ...output, properties: { ...output.properties, note: Type.Optional(Type.String()) } }
}
