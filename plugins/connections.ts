import fp from 'fastify-plugin'
import { Connections } from '../src/oauth/connections.js'

declare module 'fastify' {
  interface FastifyInstance {
    connections: Connections
  }
}

export default fp(
  async (fastify) => {
    const connections = new Connections(fastify)
    const stopWatching = await connections.watch()
    fastify.decorate('connections', connections)
    fastify.addHook('onClose', async () => stopWatching())
  },
  { name: 'connections' },
)
