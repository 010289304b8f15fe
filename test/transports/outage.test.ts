import grpc from '@grpc/grpc-js'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { openGrpcCalls, openGrpcStream, openRedis, openSse, openWebSocket } from './wires.js'

t.test('while the store is away each transport says to try again, and afterwards it works', needsRedis, async (t) => {
  const [store, channels] = [await startRedis(t, { args: ['--appendfsync', 'always'] }), await startRedis(t)]
  const transports = { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}`, REDIS_TRANSPORT_URL: channels.url }
  const gateway = await startGateway(t, {
    env: { ...transports, REDIS_URL: store.url },
    options: { pingIntervalMs: 1000 },
  })
  const token = await tokenFor(gateway)
  const openers: any[] = [openSse, openWebSocket, openGrpcStream, openRedis]
  const wires = await Promise.all(openers.map((open) => open(t, gateway, token)))
  const calls = openGrpcCalls(t, gateway, token)

  await store.stop()
  for (const wire of wires) t.match(JSON.stringify((await wire.ask('ping')).error), /store_unavailable/)
  t.match(await calls.ask('ping'), { error: { code: grpc.status.UNAVAILABLE } })
  await t.rejects(openWebSocket(t, gateway, token), { message: /^503/ })
  await t.rejects(openGrpcStream(t, gateway, token), { code: grpc.status.UNAVAILABLE })

  await store.start()
  for (const wire of [...wires, calls])
    await t.resolves(eventually('an answer', async () => (await wire.ask('ping')).result))
})
