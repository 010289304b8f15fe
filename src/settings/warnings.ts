import { distance } from 'fastest-levenshtein'
import { SettingsSchema, type WrittenSettings } from './config.js'
import { isLoopback } from '../base/loopback.js'
import { namesOfSetting } from './secret-files.js'

const KNOWN = Object.keys(SettingsSchema.properties).flatMap(namesOfSetting)

/** Warns of names that are close to a setting's name. It never prints other unknown names, which may be secrets. */
export function* misspellings(names: Iterable<string>): Iterable<string> {
  for (const name of new Set(names)) {
    if (KNOWN.includes(name)) continue
    const meant =
      KNOWN.find((known) => isShortFormOf(name, known)) ??
      KNOWN.find((known) => distance(name, known) <= Math.min(2, known.length / 4))
    if (meant) yield `${name} is not a setting, and is ignored. Did you mean ${meant}?`
  }
}

/** Whether `name` is a short form of `known`, as `REDIS_PASS` is of `REDIS_PASSWORD`. */
function isShortFormOf(name: string, known: string): boolean {
  const [words, knownWords] = [name.split('_'), known.split('_')]
  return words.length > 1 && words.every((word) => knownWords.some((one) => one.startsWith(word)))
}

/** Warns of settings that are valid, but are probably not what the operator wants. */
export function* warningsAbout(
  settings: WrittenSettings,
  { demo, redis }: Record<'demo' | 'redis', boolean>,
): Iterable<string> {
  if (demo && (settings.IOT_API_KEY ?? settings.PROJECTS_FILE))
    yield "The cloud is simulated, and refuses a real project's key at sign-in. Set IOT_API_BASE_URL for the real one, or unset IOT_API_KEY and PROJECTS_FILE for the demo."
  if (!redis && (settings.REDIS_PASSWORD || settings.REDIS_PORT !== SettingsSchema.properties.REDIS_PORT.default))
    yield 'REDIS_HOST is unset, so the other Redis settings are ignored and the embedded store is used.'
  const { protocol, host } = new URL(settings.BASE_URL ?? 'http://localhost')
  if (protocol === 'http:' && !isLoopback(host))
    yield 'BASE_URL is not https, so passwords and tokens cross the network in the clear.'
  if (protocol === 'https:' && !settings.TRUST_PROXY)
    yield "TRUST_PROXY is unset, so all users share the proxy's address, and its allowance of failed logins."
}
