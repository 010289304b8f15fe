import { setTimeout as sleep } from 'node:timers/promises'
import type { FastifyInstance } from 'fastify'
import fp from 'fastify-plugin'
import { SOCKET_DRAIN_MS } from '../src/base/limits.js'
import { loadOptional } from '../src/transports/optional-package.js'
import { serveRedis } from '../src/transports/redis/server.js'

const GRPC_PACKAGES = ['@grpc/grpc-js', '@grpc/proto-loader']

/** Starts gRPC and pub/sub. At a shutdown, it also waits for the commands whose clients have gone. */
export default fp(
  async (fastify) => {
    const { settings } = fastify
    const { GRPC_PORT, REDIS_TRANSPORT_URL } = settings
    if (GRPC_PORT) {
      const grpc = await loadOptional('GRPC_PORT', GRPC_PACKAGES, () => import('../src/transports/grpc/server.js'))
      runAlongside(fastify, () => grpc.serveGrpc(fastify, settings))
    }
    if (REDIS_TRANSPORT_URL) runAlongside(fastify, () => serveRedis(fastify, REDIS_TRANSPORT_URL))
    runAlongside(
      fastify,
      async () => () =>
        Promise.race([fastify.pipeline.writesSettled(), sleep(SOCKET_DRAIN_MS, undefined, { ref: false })]),
    )
  },
  { name: 'transports' },
)

/**
 * Starts a service when the app is ready, so after an embedding app has added its guards. Stops it together with the
 * HTTP server.
 */
function runAlongside(fastify: FastifyInstance, start: () => Promise<() => Promise<void>>): void {
  let stop: (() => Promise<void>) | undefined
  let stopped: Promise<void> | undefined
  fastify.addHook('onReady', async () => void (stop = await start()))
  fastify.addHook('preClose', async () => void (stopped = stop?.()))
  fastify.addHook('onClose', async () => stopped ?? stop?.())
}
