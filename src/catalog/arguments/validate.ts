import type { TObject, TSchema } from '@sinclair/typebox'
import { Ajv2020, type ErrorObject, type ValidateFunction } from 'ajv/dist/2020.js'
import { GatewayError } from '../../base/errors.js'
import type { Prompt, Tool } from '../define.js'
import { normalise } from './normalise.js'

const ajv = new Ajv2020({
  strict: false,
  allErrors: true,
  useDefaults: true,
  verbose: true,
  validateFormats: false,
  validateSchema: false,
})
const validators = new WeakMap<TObject, ValidateFunction>()

/** Throws if the schema does not compile. */
export function validatorFor(schema: TObject): ValidateFunction {
  let validator = validators.get(schema)
  if (!validator) {
    validator = ajv.compile(schema)
    // Ajv would keep the schema of a removed item for good.
    ajv.removeSchema(schema)
    validators.set(schema, validator)
  }
  return validator
}

/** The one validator of every transport: normalises, then checks. */
export function checkArguments(item: Tool | Prompt, given: unknown): Record<string, unknown> {
  const args = normalise(item, given)
  const validate = validatorFor(item.input)
  if (validate(args)) return args
  const faults = [...new Set((validate.errors ?? []).slice(0, 5).map(describe))]
  throw new GatewayError('invalid_arguments', `Bad arguments for ${item.name}. ${faults.join(' ')}`)
}

function describe({ keyword, instancePath, params, parentSchema, message }: ErrorObject): string {
  const schema = (parentSchema ?? {}) as TSchema
  const path = instancePath.slice(1).replaceAll('/', '.')
  if (keyword === 'required') {
    const missing = String(params.missingProperty)
    const property = (schema as Partial<TObject>).properties?.[missing]
    return `${path ? `${path}.` : ''}${missing} is required${hint(property)}`
  }
  const name = path || 'The arguments'
  if (schema.enum) return `${name} must be one of: ${(schema.enum as unknown[]).join(', ')}.`
  if (schema.minimum !== undefined && schema.maximum !== undefined) {
    const kind = schema.type === 'integer' ? 'a whole number' : 'a number'
    return `${name} must be ${kind} from ${schema.minimum} to ${schema.maximum}${hint(schema)}`
  }
  return `${name} ${message}${hint(schema)}`
}

function hint(schema?: TSchema): string {
  return schema?.description ? ` (${schema.description.replace(/\.$/, '')}).` : '.'
}
