import type { TSchema } from '@sinclair/typebox'
import { SetupError } from '../base/errors.js'
import { SettingsSchema } from './config.js'
import { readTextFile } from './text-file.js'

export const SECRET_SETTINGS = Object.entries<TSchema>(SettingsSchema.properties).flatMap(([name, { writeOnly }]) =>
  writeOnly ? [name] : [],
)

/** The names under which a setting may be given. A secret may also be given as a path, in `NAME_FILE`. */
export function namesOfSetting(name: string): string[] {
  return SECRET_SETTINGS.includes(name) ? [name, `${name}_FILE`] : [name]
}

/** Reads a secret from its file. An error never shows the path, because the operator may have put the secret there. */
export function readSecretFile(name: string, path: string): string {
  const label = `The file that ${name}_FILE names`
  const secret = readTextFile(path, label).trim()
  const fault = faultIn(name, secret)
  if (fault) throw new SetupError(`${label} ${fault}. Put the value alone in it, on one line.`)
  return secret
}

function faultIn(name: string, secret: string): string | undefined {
  if (secret === '') return 'is empty'
  if (secret.includes('\n')) return 'has several lines'
  if (/[\p{Cc}\p{Cf}]/u.test(secret)) return 'holds an invisible character'
  if (secret.toUpperCase().startsWith(`${name}=`)) return 'starts with the name of the setting'
  return undefined
}
