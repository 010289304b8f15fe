import {
  Attr,
  attributes,
  BUTTON_LOCK_DELAYED,
  nameOfCode,
  temperatureRange,
  temperatureValue,
  type Command,
  type Range,
  type Value,
} from './attributes.js'

const delayedButtonLock: Value[] = [{ codes: { later: BUTTON_LOCK_DELAYED } }, { min: 0, max: 65535, unit: 'seconds' }]

/** Says why a command is not one known attribute with just its values, in range. Passes an unknown attribute. */
export function commandProblem(command: Command, temperatures: Range = temperatureRange): string | undefined {
  const [id, ...values] = command
  if (id === undefined || !command.every(Number.isInteger)) return 'A command is [attribute, ...whole numbers].'
  const attribute = attributes.get(id)
  if (!attribute) return undefined
  if (!attribute.takes) return `Attribute ${id} (${attribute.name}) is a reading and cannot be set.`

  const delayed = id === Attr.buttonLock && values[0] === BUTTON_LOCK_DELAYED
  const takes = (delayed ? delayedButtonLock : attribute.takes).map((value) =>
    value === temperatureValue ? { ...value, ...temperatures } : value,
  )
  if (values.length === takes.length && takes.every((value, index) => allows(value, values[index]!))) return undefined
  const count = takes.length === 1 ? 'one value' : `${takes.length} values`
  return `Attribute ${id} (${attribute.name}) takes exactly ${count}: ${describeValues(takes)}.`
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

/** Splits a value that carries several attributes into one for each. Any other stays as it is. */
export function unpack(command: Command): Command[] {
  const parts = attributes.get(command[0]!)?.parts
  if (!parts || command.length <= parts.length) return [command]
  return parts.map((part, index) => [part, command[index + 1]!])
}
