import {
  attributes,
  nameOfCode,
  temperatureRange,
  temperatureValue,
  type Attribute,
  type Command,
  type Range,
  type Value,
} from './attributes.js'

/**
 * Says what is wrong with a raw command, or returns undefined if it is valid. Any unknown attribute counts as valid.
 */
export function commandProblem(command: Command, temperatures: Range = temperatureRange): string | undefined {
  const [id, ...values] = command
  if (id === undefined || !command.every(Number.isInteger)) return 'A command is [attribute, ...whole numbers].'
  const attribute = attributes.get(id)
  if (!attribute) return undefined
  if (!attribute.takes) return `Attribute ${id} (${attribute.name}) is a reading and cannot be set.`

  const forms = formsOf(attribute).map((form) =>
    form.map((value) => (value === temperatureValue ? { ...value, ...temperatures } : value)),
  )
  const fits = (form: Value[]): boolean =>
    values.length === form.length && form.every((value, index) => allows(value, values[index]!))
  if (forms.some(fits)) return undefined
  const described = forms.map(
    (form) => `${form.length === 1 ? 'one value' : `${form.length} values`}: ${describeValues(form)}`,
  )
  return `Attribute ${id} (${attribute.name}) takes exactly ${described.join('. Or ')}.`
}

/** Each list of values that a command for the attribute may have. */
export function formsOf({ takes, alsoTakes = [] }: Attribute): (readonly Value[])[] {
  return takes ? [takes, ...alsoTakes] : []
}

function allows(value: Value, given: number): boolean {
  return 'codes' in value ? nameOfCode(value.codes, given) !== undefined : given >= value.min && given <= value.max
}

export function describeValues(values: readonly Value[]): string {
  return values.map(describeValue).join('; ')
}

function describeValue(value: Value): string {
  if (!('codes' in value)) return `${value.min}–${value.max} ${value.unit}`
  return Object.entries(value.codes)
    .map(([name, code]) => (name === String(code) ? name : `${code} ${name}`))
    .join(', ')
}

/** Splits a combined attribute, such as brightness and kelvin, into one command for each part. */
export function unpack(command: Command): Command[] {
  const parts = attributes.get(command[0]!)?.parts
  if (!parts || command.length <= parts.length) return [command]
  return parts.map((part, index) => [part, command[index + 1]!])
}
