import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { TSchema } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { distance } from 'fastest-levenshtein'
import { SettingsSchema, type Settings, type WrittenSettings } from './config.js'
import { SetupError } from '../base/errors.js'
import { placeAt, zoneNamed } from '../base/home-time.js'
import { parseBoolean } from './boolean.js'
import { warningsAbout, misspellings } from './warnings.js'
import { readEnvFile } from './env-file.js'
import { namesOfSetting, readSecretFile } from './secret-files.js'

export type Environment = Record<string, string | undefined>

export interface SettingsSource {
  env: Environment
  /** The path of a `.env` file. If it exists, it gives the settings that `env` does not have. */
  envFile?: string
  /** Runs the simulated cloud whatever the settings say. */
  demo?: boolean
}

/** Reads and checks the settings. One error lists every mistake, and says how to fix each. */
export function loadSettings({ env, envFile, demo = false }: SettingsSource): Settings {
  const fromFile = envFile && existsSync(envFile) ? readEnvFile(resolve(envFile)) : {}
  const written: Record<string, unknown> = {}
  const faults: string[] = []

  for (const [name, schema] of Object.entries<TSchema>(SettingsSchema.properties)) {
    // The environment wins over the file, even if one of them uses `NAME` and the other `NAME_FILE`.
    const inEnv = namesOfSetting(name).some((form) => tidy(env[form]))
    const { text, form, fault } = lookUp(name, inEnv ? env : fromFile)
    if (fault) faults.push(fault)
    const value = text === undefined ? (schema.default as unknown) : convert(text, schema)
    if (value !== undefined) written[name] = value
    if (text === undefined || fits(value, schema)) continue
    const place = inEnv ? '' : ` in ${resolve(envFile ?? '')}`
    const shown = schema.writeOnly
      ? ''
      : `, not ${JSON.stringify(text.replace(/^((?:[^/]|\/(?!\/))*\/\/).*@/, '$1…@'))}`
    faults.push(
      `${form}${place} must ${form === name ? 'be' : 'name a file that holds'} ${expectedFor(schema)}${shown}.`,
    )
  }

  if (faults.length === 0) faults.push(...conflictsIn(written as WrittenSettings, demo))
  if (faults.length > 0) throw new SetupError(faults.join('\n'))
  const ours = Object.keys(env).filter((name) => /^(IOT|REDIS)_/.test(name))
  return complete(written as WrittenSettings, demo, [...Object.keys(fromFile), ...ours])
}

export function usesRedis(settings: WrittenSettings): boolean {
  return Boolean(settings.REDIS_URL ?? settings.REDIS_HOST ?? settings.REDIS_SENTINELS)
}

/** A setting's text, and the name under which it was given. */
function lookUp(name: string, source: Environment): { form: string; text?: string; fault?: string } {
  const [, fileForm] = namesOfSetting(name)
  const text = tidy(source[name])
  const path = fileForm && tidy(source[fileForm])
  if (!path) return { form: name, text }
  if (text) return { form: name, fault: `${name} and ${fileForm} are both set. Keep one.` }
  try {
    return { form: fileForm, text: tidy(readSecretFile(name, path)) }
  } catch (error) {
    return { form: fileForm, fault: (error as SetupError).message }
  }
}

/** Removes spaces and quotes around a value. `docker run --env-file` passes the quotes on as part of the value. */
function tidy(text: string | undefined): string | undefined {
  return text?.trim().replace(/^(["'])(.*)\1$/, '$2') || undefined
}

function convert(text: string, schema: TSchema): unknown {
  if (schema.type === 'boolean') return parseBoolean(text)
  if (schema.type === 'integer') return /^\d+$/.test(text) ? Number(text) : undefined
  return schema.enum ? text.toLowerCase() : text
}

function fits(value: unknown, schema: TSchema): boolean {
  if (typeof value === 'string' && schema.url && !URL.canParse(value)) return false
  return Value.Check(schema, value) && ((schema.enum as unknown[] | undefined)?.includes(value) ?? true)
}

function expectedFor(schema: TSchema): string {
  if (schema.type === 'boolean') return 'true or false'
  if (schema.type === 'integer') return `a whole number from ${schema.minimum} to ${schema.maximum}`
  return schema.enum ? `one of ${(schema.enum as string[]).join(', ')}` : String(schema.expected)
}

function* conflictsIn(settings: WrittenSettings, demo: boolean): Iterable<string> {
  const stage = settings.NODE_ENV.toLowerCase()
  // A name such as "staging" is fine. But a misspelt "production" would silently switch off the checks below.
  if (stage !== 'production' && (stage === 'prod' || distance(stage.normalize('NFKC'), 'production') <= 2))
    yield `NODE_ENV is ${JSON.stringify(settings.NODE_ENV)}. If that means production, write NODE_ENV=production.`
  if (stage === 'production') {
    if (!settings.IOT_API_BASE_URL && !demo)
      yield 'IOT_API_BASE_URL is required in production. Set it, or pass --demo to serve the simulated cloud.'
    if (!settings.BASE_URL) yield 'BASE_URL is required in production. Set it to the public origin.'
    if (usesRedis(settings) && !settings.SECRET_KEY)
      yield 'SECRET_KEY is required in production with Redis. Make one with `openssl rand -base64 32`, and give it to every replica.'
  }
  const { DEFAULT_TIME_ZONE: zone, DEFAULT_PLACE: place } = settings
  if (zone !== undefined && !zoneNamed(zone))
    yield `DEFAULT_TIME_ZONE must be a time zone such as Asia/Ho_Chi_Minh or +07:00, not ${JSON.stringify(zone)}.`
  if (place !== undefined && !placeAt(place))
    yield `DEFAULT_PLACE must be a latitude and then a longitude, such as 21.03,105.85, not ${JSON.stringify(place)}.`
  if (settings.REDIS_URL && settings.REDIS_HOST) yield 'REDIS_URL and REDIS_HOST are both set. Keep one.'
  for (const [one, other] of [
    ['REDIS_SENTINELS', 'REDIS_SENTINEL_NAME'],
    ['GRPC_TLS_CERT', 'GRPC_TLS_KEY'],
  ] as const) {
    if (!settings[one] !== !settings[other]) yield `${one} and ${other} go together. Set both, or neither.`
  }
}

function complete(settings: WrittenSettings, forceDemo: boolean, names: string[]): Settings {
  const demo = forceDemo || !settings.IOT_API_BASE_URL
  return {
    ...settings,
    demo,
    warnings: [...misspellings(names), ...warningsAbout(settings, { demo, redis: usesRedis(settings) })],
    LOG_LEVEL: settings.LOG_LEVEL === 'verbose' ? 'trace' : settings.LOG_LEVEL,
    HOST: settings.HOST ?? (demo ? 'localhost' : '0.0.0.0'),
    BASE_URL: new URL(settings.BASE_URL ?? `http://localhost:${settings.PORT}`).origin,
    ENABLE_PASSWORD_LOGIN: settings.ENABLE_PASSWORD_LOGIN ?? demo,
  }
}
