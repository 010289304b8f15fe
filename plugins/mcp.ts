import fp from 'fastify-plugin'
import { instructions } from '../src/catalog/instructions.js'
import { Cancellations } from '../src/transports/mcp/cancellations.js'
import { ClassicServer } from '../src/transports/mcp/classic-server.js'
import type { ServerIdentity } from '../src/transports/mcp/identity.js'
import { catalogMethods } from '../src/transports/mcp/methods.js'
import { ModernServers } from '../src/transports/mcp/modern-server.js'
import { Sessions } from '../src/transports/mcp/sessions.js'
import { packageName, packageVersion } from '../src/base/package.js'

declare module 'fastify' {
  interface FastifyInstance {
    mcp: { identity: ServerIdentity; classic: ClassicServer; modern: ModernServers }
    sessions: Sessions
  }
}

export default fp(
  async (fastify) => {
    const { store, keyring, catalog, pipeline, streams, gatewayOptions: options } = fastify
    const identity = {
      info: { name: options.name ?? packageName, version: options.version ?? packageVersion },
      instructions: options.instructions ?? instructions,
    }
    const methods = catalogMethods(catalog, pipeline)
    const classic = await ClassicServer.start(identity, methods, await Cancellations.start(store))

    fastify.decorate('mcp', { identity, classic, modern: new ModernServers(identity, methods) })
    fastify.decorate(
      'sessions',
      new Sessions({ store, keyring, pipeline, streams, ttl: fastify.settings.MCP_SESSION_TTL }),
    )
  },
  { name: 'mcp' },
)
