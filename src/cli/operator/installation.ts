import { SetupError } from '../../base/errors.js'
import { createLogger } from '../../base/logger.js'
import type { Project } from '../../base/project.js'
import { Connections } from '../../oauth/connections.js'
import { openCloud } from '../../projects/open-cloud.js'
import { Projects } from '../../projects/projects.js'
import type { RogoClient } from '../../rogo/client.js'
import type { Settings } from '../../settings/config.js'
import { openStoreForCli } from '../../store/open-store.js'
import type { Storage } from '../../store/sealed-records.js'

/** The parts of a gateway that a CLI command uses. The gateway itself need not be running. */
export interface Installation extends Storage {
  settings: Settings
  projects: Projects
  connections: Connections
  cloud: RogoClient
}

export const errorLog = createLogger('error', process.stderr)

/**
 * Opens an existing store for `work`. It never creates one, or a command in the wrong folder would report on an empty
 * store.
 */
export async function withInstallation<Result>(
  settings: Settings,
  work: (installation: Installation) => Promise<Result>,
): Promise<Result> {
  const { store, keyring } = (await openStoreForCli(settings, errorLog)) ?? {}
  try {
    if (store && keyring) return await withStorage(settings, { store, keyring }, work)
    throw new SetupError('No gateway has used this store yet. Run the command with the settings of the gateway.')
  } finally {
    await store?.close()
  }
}

export async function withStorage<Result>(
  settings: Settings,
  storage: Storage,
  work: (installation: Installation) => Promise<Result>,
): Promise<Result> {
  const projects = new Projects(settings, storage.keyring)
  const { cloud, close } = await openCloud(settings)
  try {
    return await work({ ...storage, settings, projects, cloud, connections: new Connections(storage) })
  } finally {
    await close()
  }
}

/** The project that `--project` names, or all projects. The error does not show the name, which may be a key. */
export function chosenProjects(projects: Projects, name: string | undefined): Project[] {
  if (name === undefined) return projects.all
  const project = projects.resolve(name.trim())
  if (project) return [project]
  throw new SetupError(`--project names no project. The aliases are: ${projects.aliases.join(', ') || 'none'}.`)
}
