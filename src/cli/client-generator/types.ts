import { isRecord } from '../../base/json.js'

/**
 * Makes a string literal. Text from the server must enter the generated code only through this function or `comment`.
 */
export function quote(text: unknown): string {
  return JSON.stringify(text)
}

export function propertyName(name: string): string {
  return /^[A-Za-z$][\w$]*$/.test(name) ? name : quote(name)
}

export function comment(lines: unknown[], indent: string): string {
  const text = lines
    .filter((line) => typeof line === 'string')
    .flatMap((line) => line.replaceAll('*/', '*\\/').split(/\r?\n/))
  if (text.length === 0) return ''
  if (text.length === 1) return `${indent}/** ${text[0]} */\n`
  return `${indent}/**\n${text.map((line) => `${indent} * ${line}\n`).join('')}${indent} */\n`
}

/** The TypeScript type for a JSON Schema. A schema that this function cannot convert becomes `unknown`. */
export function typeOf(schema: unknown, indent: string): string {
  if (!isRecord(schema)) return 'unknown'
  if ('const' in schema) return quote(schema.const)
  if (Array.isArray(schema.enum)) return schema.enum.map(quote).join(' | ') || 'never'
  const choices: unknown = Array.isArray(schema.type)
    ? schema.type.map((type: unknown) => ({ ...schema, type }))
    : (schema.anyOf ?? schema.oneOf)
  if (Array.isArray(choices)) return choices.map((choice) => typeOf(choice, indent)).join(' | ') || 'never'

  switch (schema.type) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'null':
      return schema.type
    case 'integer':
      return 'number'
    case 'array':
      return `Array<${typeOf(schema.items, indent)}>`
    case 'object':
      return objectType(schema, indent)
    default:
      return 'unknown'
  }
}

function objectType(
  { properties, required, additionalProperties, patternProperties }: Record<string, unknown>,
  indent: string,
): string {
  const [patterned] = isRecord(patternProperties) ? Object.values(patternProperties) : []
  const others = additionalProperties || patterned
  if (!isRecord(properties)) return `Record<string, ${typeOf(others, indent)}>`
  const inner = `${indent}  `
  const fields = Object.entries(properties).map(([name, schema]) => {
    const optional = Array.isArray(required) && required.includes(name) ? '' : '?'
    const description = isRecord(schema) ? schema.description : undefined
    return `${comment([description], inner)}${inner}${propertyName(name)}${optional}: ${typeOf(schema, inner)}\n`
  })
  if (others) fields.push(`${inner}[key: string]: unknown\n`)
  return fields.length > 0 ? `{\n${fields.join('')}${indent}}` : 'Record<string, never>'
}
