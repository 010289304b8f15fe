import fp from 'fastify-plugin'
import { Homes } from '../src/home/homes.js'

declare module 'fastify' {
  interface FastifyInstance {
    homes: Homes
  }
}

export default fp(
  async (fastify) => {
    const { cloud, store, keyring, choices, connections, settings, metrics } = fastify
    const homes = await Homes.start({
      cloud,
      storage: { store, keyring },
      choices,
      formerIdsOf: (projectId) => fastify.projects.formerIdsOf(projectId),
      choicesUrl: `${fastify.baseUrl}/account/devices`,
      clientNameOf: async (id) => {
        const connection = await connections.find(id)
        return connection?.clientName ?? connection?.redirectHost
      },
      onError: (err) => fastify.log.error({ err }, 'could not record what was done in a home'),
      confirmTimeoutMs: settings.CONTROL_CONFIRM_TIMEOUT,
      onConfirmation: (status) => metrics.confirmations.inc({ status }),
    })
    fastify.decorate('homes', homes)
    fastify.addHook('onClose', async () => homes.close())
  },
  { name: 'homes' },
)
