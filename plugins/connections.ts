import fp from 'fastify-plugin'
import { Connections } from '../src/oauth/connections.js'

declare module 'fastify' {
  interface FastifyInstance {
    connections: Connections
  }
}

export default fp(
  async (fastify) => {
    const connections = new Connections(fastify, (err) =>
      fastify.log.error({ err }, 'could not act on a change of a connection'),
    )
    const stops = [await connections.watch(), await connections.events.watch()]
    fastify.decorate('connections', connections)
    fastify.addHook('onClose', async () => stops.forEach((stop) => stop()))
  },
  { name: 'connections' },
)
