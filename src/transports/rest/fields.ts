import type { TObject, TSchema } from '@sinclair/typebox'

/** One property of a schema, as the reference page shows it. */
export interface Field {
  name: string
  type: string
  required: boolean
  description?: string
  choices?: unknown[]
}

/** The properties of a schema, and those of the objects one level inside it. */
export function fieldsOf(schema: Partial<TObject> = {}, prefix = ''): Field[] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, property]) => {
    const items = property.items as TSchema | undefined
    const field = {
      name: prefix + name,
      type: typeOf(property),
      required: schema.required?.includes(name) ?? false,
      description: property.description,
      choices: (property.enum ?? items?.enum) as unknown[] | undefined,
    }
    const inner = prefix ? [] : fieldsOf((items ?? property) as Partial<TObject>, `${name}${items ? '[]' : ''}.`)
    return [field, ...inner]
  })
}

function typeOf({ type, items, anyOf, minimum, maximum }: TSchema): string {
  if (items) return `${typeOf(items as TSchema).split(' ')[0]}[]`
  if (anyOf) return [...new Set((anyOf as TSchema[]).map(typeOf))].join(' | ')
  const range = minimum !== undefined && maximum !== undefined ? ` ${minimum}…${maximum}` : ''
  return [type ?? 'any'].flat().join(' | ') + range
}
