import { now } from '../base/clock.js'
import type { Projects } from '../projects/projects.js'
import type { RogoClient } from '../rogo/client.js'
import { CloudError } from '../rogo/cloud-error.js'
import { projectFields, type Connection } from './connection.js'
import type { Connections } from './connections.js'
import { isDisabled } from './logins.js'
import type { Storage } from '../store/sealed-records.js'

export type Renewal = { connection: Connection } | { endedBecause: string }

export interface RenewalDependencies extends Storage {
  connections: Connections
  projects: Projects
  cloud: RogoClient
  settings: { IOT_API_TIMEOUT: number }
}

const ALREADY_ENDED = { endedBecause: 'the connection has ended' }

/**
 * Asks the cloud, at each refresh, whether the user may still be signed in, and ends the connection if not.
 * Throws when the cloud cannot say, which leaves the connection as it was.
 */
export async function renewConnection(dependencies: RenewalDependencies, seen: Connection): Promise<Renewal> {
  const { connections, settings } = dependencies
  // The cloud may accept each of its refresh tokens only once, and would refuse the second of two parallel requests.
  return connections.whileNotRenewing(seen.id, settings.IOT_API_TIMEOUT, async () => {
    const connection = await connections.find(seen.id)
    if (!connection) return ALREADY_ENDED
    if (connection.renewedAt !== seen.renewedAt) return { connection }
    const renewal = await askCloud(dependencies, connection)
    if ('endedBecause' in renewal) await connections.end(seen.id)
    return renewal
  })
}

async function askCloud(
  { connections, projects, cloud: client }: RenewalDependencies,
  old: Connection,
): Promise<Renewal> {
  const project = projects.restore(old.projectId, old.apiKey)
  if (!project) return { endedBecause: 'the project was removed' }
  const cloud = client.project(project.apiKey)

  let { cloudRefreshToken } = old
  if (cloudRefreshToken) {
    const session = await cloud.refresh(cloudRefreshToken)
    if (!session) {
      if (!(await cloud.acceptsKey(old.userId))) throw new CloudError('key_rejected')
      return { endedBecause: 'the cloud refused the user' }
    }
    if (session.refreshToken !== cloudRefreshToken) {
      cloudRefreshToken = session.refreshToken
      // Save the new cloud token at once. The next call may fail, and the cloud may no longer accept the old token.
      await connections.keep({ ...old, cloudRefreshToken })
    }
  }
  if (await isDisabled(cloud, old.userId)) return { endedBecause: 'the user is disabled' }

  // A project that was known by its key may have been given an alias since.
  const connection = { ...old, ...projectFields(project), cloudRefreshToken, renewedAt: now() }
  return (await connections.keep(connection)) ? { connection } : ALREADY_ENDED
}
