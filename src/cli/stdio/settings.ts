import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Settings } from '../../settings/config.js'
import { readEnvFile } from '../../settings/env-file.js'
import { loadSettings } from '../../settings/load.js'
import { namesOfSetting } from '../../settings/secret-files.js'

const BEHAVIOUR = [
  'NODE_ENV',
  'LOG_LEVEL',
  'BASE_URL',
  'IOT_API_TIMEOUT',
  'CONTROL_CONFIRM_TIMEOUT',
  'CONFIRM_COMMANDS',
  'DEFAULT_TIME_ZONE',
  'ACCESS_TOKEN_TTL',
  'ENABLE_RATE_LIMIT',
  'RATE_LIMIT_MAX',
  'RATE_LIMIT_WINDOW',
] satisfies (keyof Settings)[]

const ACCOUNT = [
  'IOT_API_BASE_URL',
  'IOT_API_KEY',
  'PROJECTS_FILE',
  'IOT_EMAIL',
  'IOT_PASSWORD',
] satisfies (keyof Settings)[]

/** Reads only the settings that stdio needs. It ignores a server's store, secret and ports in the same `.env`. */
export function stdioSettings(dataDir: string, demo: boolean): Settings {
  const file = existsSync('.env') ? readEnvFile(resolve('.env')) : {}
  const names = demo ? BEHAVIOUR : [...BEHAVIOUR, ...ACCOUNT]
  const given = names.map(namesOfSetting).flatMap((forms) => {
    const source = forms.some((form) => process.env[form]) ? process.env : file
    return forms.map((form) => [form, source[form]] as const)
  })
  const env = Object.fromEntries(given)
  return loadSettings({
    demo,
    env: {
      ...env,
      BASE_URL: env.BASE_URL || 'http://localhost:3001',
      DATA_DIR: dataDir,
      SECRET_KEY: randomBytes(32).toString('base64url'),
    },
  })
}
