import fp from 'fastify-plugin'
import { WRITE_SCOPE } from '../src/base/caller.js'

/** These statuses mean that a door has reported that it is open. */
const OPEN = ['confirmed', 'already']

/**
 * Sends notices about opened doors and new assistants. It also removes a user's phones when they choose "Disconnect
 * all".
 */
export default fp(
  async ({ connections, homes, notices, projects }) => {
    homes.activity.onDoorOpened(async (owner, { client }, doors) => {
      const confirmed = doors.every(({ status }) => OPEN.includes(status))
      await notices.send(owner, { kind: 'door_opened', client, devices: doors, confirmed })
    })

    connections.events.on('connected', async ({ connectionId, projectId, userId }) => {
      const connection = await connections.find(connectionId)
      const project = projects.restore(projectId)
      if (!connection || !project) return
      const { clientName: client, redirectHost: host, readOnly, allowUnlock, scopes } = connection
      const mayControl = !readOnly && !project.readOnly && scopes.includes(WRITE_SCOPE)
      const access = !mayControl ? 'view' : allowUnlock ? 'doors' : 'control'
      await notices.send({ projectId: project.id, userId }, { kind: 'assistant_connected', client, host, access })
    })

    connections.events.on('disconnectedAll', (owner) => notices.removeAllPhones(owner))
  },
  { name: 'gateway-notices', dependencies: ['connections', 'homes', 'notices'] },
)
