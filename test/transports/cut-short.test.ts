import grpc from '@grpc/grpc-js'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { modernRequest, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { openGrpcCalls, openGrpcStream, openRedis, openSse, openWebSocket } from './wires.js'

t.test('a command that outlasts a shutdown is answered as in doubt, on every transport', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const env = { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}`, REDIS_TRANSPORT_URL: redis.url }
  const gateway = await startGateway(t, { env })
  const { cloud } = gateway
  cloud.fail('hang', { method: 'POST', path: '/control' })
  const classic = (params) => request('tools/call', params, 'one')
  const transports: [string, any, any][] = [
    ['HTTP+SSE', openSse, classic],
    ['WebSocket', openWebSocket, classic],
    ['WebSocket, 2026-07-28', openWebSocket, (params) => modernRequest('tools/call', params).body],
    ['gRPC Stream', openGrpcStream, classic],
    ['gRPC Call', openGrpcCalls, classic],
    ['Redis pub/sub', openRedis, classic],
  ]

  const answers = new Map()
  for (const [transport, open, messageOf] of transports) {
    const { email, devices } = cloud.addLargeHome(1)
    const wire = await open(t, gateway, await tokenFor(gateway, { email }))
    const params = { name: 'control_device_simple', arguments: { uuid: devices[0].uuid, action: 'turn_off' } }
    const answer = async () => (await wire.send(messageOf(params))) ?? eventually(transport, () => wire.heard()[0])
    answers.set(transport, answer().catch(String))
  }
  await eventually('the commands to be under way', () => cloud.held === transports.length)

  await gateway.app.close()
  for (const [transport, answer] of answers) {
    // Not UNAVAILABLE, which invites a gRPC client to send the command again.
    const code = transport === 'gRPC Call' ? grpc.status.DEADLINE_EXCEEDED : -32000
    t.match(await answer, { error: { code, message: /may have happened/ } }, transport)
  }
  t.equal(gateway.logs.filter(({ audit }) => audit).length, transports.length, 'the audit log has each of them')
})
