import { startGateway } from '../support/gateway.js'
import { freePort } from '../support/ports.js'
import { needsRedis, startRedis } from '../support/redis.js'

/** A gateway with every transport, whose rate limit does not start again during a test. */
export async function startLimitedGateway(t, messages: number) {
  const redis = needsRedis.skip ? undefined : await startRedis(t)
  return startGateway(t, {
    env: {
      ENABLE_WEBSOCKET: 'true',
      GRPC_PORT: `${await freePort()}`,
      REDIS_TRANSPORT_URL: redis?.url,
      RATE_LIMIT_MAX: `${messages}`,
      RATE_LIMIT_WINDOW: '600000',
    },
  })
}
