import fp from 'fastify-plugin'
import { Admission } from '../src/transports/admission/admission.js'
import { Streams } from '../src/transports/admission/streams.js'
import { UserLimit } from '../src/transports/admission/user-limit.js'

declare module 'fastify' {
  interface FastifyInstance {
    admission: Admission
    streams: Streams
  }
}

/** Some proxies drop a stream that has been silent for 30 s, so the pings must come sooner. */
const PING_INTERVAL_MS = 25_000

export default fp(
  async (fastify) => {
    const { bearer, catalog, connections, gatewayOptions, metrics, settings, store } = fastify
    const streams = new Streams({
      store,
      metrics,
      pingIntervalMs: gatewayOptions.pingIntervalMs ?? PING_INTERVAL_MS,
      onConnectionEnded: (id, listener) => connections.onEnded(id, listener),
    })
    const userLimit = new UserLimit(store, settings)

    fastify.decorate('admission', new Admission({ bearer, connections, catalog, userLimit, streams }))
    fastify.decorate('streams', streams)
    fastify.addHook('preClose', async () => streams.closeAll())
  },
  { name: 'admission', dependencies: ['bearer', 'catalog'] },
)
