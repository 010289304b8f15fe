import type { VNode } from 'preact'
import { useId } from 'preact/hooks'
import { messageOf } from '../common/results.js'
import { PlaygroundError } from './problems.js'
import { text } from './texts.js'

interface Schema {
  type?: string
  description?: string
  enum?: string[]
  minimum?: number
  maximum?: number
  items?: Schema
}

export interface ObjectSchema {
  properties?: Record<string, Schema>
  required?: string[]
}

const LONG_HINT = 120

export type Arguments = Record<string, unknown>

export function Fields({ schema }: { schema: ObjectSchema }): VNode {
  return (
    <div class="fields">
      {Object.entries(schema.properties ?? {}).map(([name, property]) => (
        <Field key={name} name={name} schema={property} required={schema.required?.includes(name) ?? false} />
      ))}
    </div>
  )
}

function Field({ name, schema, required }: { name: string; schema: Schema; required: boolean }): VNode {
  const id = useId()
  const shared = { id, name, required, 'aria-describedby': `${id}-hint` }
  const choices = schema.type === 'boolean' ? ['true', 'false'] : schema.enum
  const { minimum: min, maximum: max } = schema

  return (
    <div class={(schema.description?.length ?? 0) > LONG_HINT ? 'field whole-row' : 'field'}>
      <label for={id}>
        <code>{name}</code> {required && <span class="hint">{text.required}</span>}
      </label>
      {choices ? (
        <select {...shared}>
          <option value="" />
          {choices.map((choice) => (
            <option>{choice}</option>
          ))}
        </select>
      ) : isNumeric(schema) ? (
        <input
          {...shared}
          type="number"
          min={min}
          max={max}
          step={schema.type === 'integer' ? 1 : 'any'}
          placeholder={min !== undefined && max !== undefined ? `${min} … ${max}` : undefined}
        />
      ) : schema.type === 'array' || schema.type === 'object' ? (
        <textarea {...shared} rows={2} placeholder={schema.type === 'array' ? text.onePerLine : 'JSON'} />
      ) : (
        <input {...shared} autocomplete="off" autocapitalize="none" spellcheck={false} />
      )}
      <p class="hint" id={`${id}-hint`}>
        {schema.description}
      </p>
    </div>
  )
}

/** The form's values in the types that the schema names. An empty field is left out. */
export function readArguments(schema: ObjectSchema, form: FormData): Arguments {
  const args: Arguments = {}
  for (const [name, property] of Object.entries(schema.properties ?? {})) {
    const typed = (form.get(name) as string).trim()
    try {
      if (typed) args[name] = parse(typed, property)
    } catch (cause) {
      throw new PlaygroundError(`${name}: ${messageOf(cause)}`, { cause })
    }
  }
  return args
}

function parse(typed: string, schema: Schema): unknown {
  if (schema.type === 'array') {
    if (typed.startsWith('[')) return JSON.parse(typed)
    const { items = {} } = schema
    // A name may hold a comma, and a number cannot.
    const parts = typed.split(isNumeric(items) ? /[\s,]/ : '\n').map((part) => part.trim())
    return parts.filter(Boolean).map((part) => parse(part, items))
  }
  // A text that is not a number is sent as typed, so that the server's error names the fault.
  if (isNumeric(schema)) return Number.isFinite(Number(typed)) ? Number(typed) : typed
  return schema.type === 'boolean' || schema.type === 'object' ? JSON.parse(typed) : typed
}

function isNumeric(schema: Schema): boolean {
  return schema.type === 'number' || schema.type === 'integer'
}
