import { accessSync, constants, existsSync, statfsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { SetupError } from '../../base/errors.js'
import type { Project } from '../../base/project.js'
import { REJECTED_KEY_ADVICE } from '../../projects/open-cloud.js'
import type { Projects } from '../../projects/projects.js'
import type { RogoClient } from '../../rogo/client.js'
import { CloudError, type CloudFault } from '../../rogo/cloud-error.js'
import type { Settings } from '../../settings/config.js'
import { usesRedis } from '../../settings/load.js'
import { trustedProxies } from '../../settings/trusted-proxies.js'
import { explainStoreFault, openStoreForCli } from '../../store/open-store.js'
import { clockWarning } from '../../store/redis-clock.js'
import { errorLog } from '../operator/installation.js'
import { counted } from '../operator/terminal.js'
import { failure, ok, warning, type Finding } from './findings.js'

const LOW_DISK_MIB = 100

const cloudAdvice: Partial<Record<CloudFault, string>> = {
  key_rejected: REJECTED_KEY_ADVICE,
  rate_limited: 'Wait, and run this again.',
  server_error: 'Run this again later, and tell Rogo if it lasts.',
}

/**
 * Turns a setup error into findings. It removes the value that the error quotes, which may be a secret in the wrong
 * place.
 */
export function failuresFrom(check: string, thrown: unknown): Finding[] {
  const error = explainStoreFault(thrown)
  if (!(error instanceof SetupError)) throw error
  return error.message.split('\n').map((line) => failure(check, line.replace(/, not ".*"\.$/, '.')))
}

export function cloudFailure(check: string, error: unknown): Finding {
  if (!(error instanceof CloudError)) throw error
  // Keep only the first sentence. The rest of the message is advice for a householder.
  const problem = error.message.replace(/(?<=\.) .*/, '')
  return failure(check, problem, cloudAdvice[error.fault] ?? 'Check IOT_API_BASE_URL, and that this host can reach it.')
}

export function checkSettings(settings: Settings, projects: Projects): Finding[] {
  const findings = settings.warnings.map((text) => warning('Settings', text))
  try {
    trustedProxies(settings.TRUST_PROXY)
    findings.unshift(ok('Settings', `Valid, with ${counted(projects.aliases.length, 'project')}.`))
  } catch (error) {
    findings.unshift(...failuresFrom('Settings', error))
  }
  if (settings.demo) {
    findings.push(warning('Demo mode', 'The cloud is simulated.', 'Set IOT_API_BASE_URL to check a real project.'))
  } else if (projects.allowsKeys) {
    const advice = 'Give each key an alias with IOT_API_KEY or PROJECTS_FILE, and leave ALLOW_KEY_IN_URL unset.'
    findings.push(warning('Projects', "A project's key is accepted in URLs.", advice))
  } else if (projects.aliases.length === 0) {
    findings.push(failure('Projects', 'There is none, so nobody can sign in.', 'Set IOT_API_KEY or PROJECTS_FILE.'))
  }
  return findings
}

export async function checkStore(settings: Settings): Promise<Finding[]> {
  const check = usesRedis(settings) ? 'Redis' : 'Embedded store'
  try {
    const { store, redis, keyring, warnings = [] } = (await openStoreForCli(settings, errorLog)) ?? {}
    try {
      if (redis) await store?.ping()
      else warnings.push(...checkFolder(settings.DATA_DIR))
      const wrongClock = clockWarning()
      if (wrongClock) warnings.push(wrongClock)
    } finally {
      await store?.close()
    }
    const state = keyring ? 'It opens with this secret.' : 'It is empty, and the first start will set it up.'
    return [ok(check, state), ...warnings.map((text) => warning(check, text))]
  } catch (error) {
    return failuresFrom(check, error)
  }
}

/**
 * Checks that the data folder can be written and has room. If it does not exist yet, this checks its nearest parent.
 */
function checkFolder(dataDir: string): string[] {
  let folder = resolve(dataDir)
  while (!existsSync(folder)) folder = dirname(folder)
  try {
    accessSync(folder, constants.W_OK)
  } catch {
    throw new SetupError("DATA_DIR cannot be written. Make the gateway's user its owner, and run this as that user.")
  }
  const { bavail, bsize } = statfsSync(folder)
  if (bavail === 0) throw new SetupError('The disk of DATA_DIR is full, so nobody can sign in. Make room.')
  return bavail * bsize < LOW_DISK_MIB * 2 ** 20 ? [`Its disk has under ${LOW_DISK_MIB} MiB free. Make room.`] : []
}

export const nameOf = ({ id, configured }: Project): string => (configured ? `"${id}"` : 'the given project')

export async function checkKey(cloud: RogoClient, project: Project): Promise<Finding> {
  const check = `Key of ${nameOf(project)}`
  try {
    const isAccepted = await cloud.project(project.apiKey).acceptsKey()
    return isAccepted ? ok(check, 'The cloud takes it.') : failure(check, 'The cloud rejects it.', REJECTED_KEY_ADVICE)
  } catch (error) {
    return cloudFailure(check, error)
  }
}
