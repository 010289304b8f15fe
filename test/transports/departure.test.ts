import t from 'tap'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { modernRequest, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { bearer, grpcClient, metadataOf, openGrpcStream, openSse, openWebSocket } from './wires.js'

const env = { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}`, CONTROL_CONFIRM_TIMEOUT: '60000' }
const gateway = await startGateway(t, { env })
const { app, cloud, logs, url } = gateway
t.afterEach(() => cloud.reset())

const unit = () => cloud.users.demo.devices.find(({ record }) => record.features.includes(20) && !record.cdev)
const params = {
  name: 'control_home',
  arguments: { devices: [unit().uuid], power: 'on', mode: 'heat', temperature: 29 },
}
const message = request('tools/call', params, 'one')
const modern = modernRequest('tools/call', params)

/** Each starts the command, and gives the function with which its client leaves. */
const overHttp =
  (path, body, headers = {}) =>
  (_t, token) => {
    const client = new AbortController()
    const init = { method: 'POST', headers: { ...bearer(token), ...headers }, body: JSON.stringify(body) }
    fetch(url + path, { ...init, signal: client.signal }).catch(() => undefined)
    return () => client.abort()
  }
const overStream = (open, body) => async (t, token) => {
  const wire = await open(t, gateway, token)
  await wire.send(body)
  return wire.close
}
function overGrpcCall(t, token) {
  const call = grpcClient(t, gateway).Call(
    { method: 'tools/call', params_json: JSON.stringify(params) },
    metadataOf(token),
    () => {},
  )
  return () => call.cancel()
}

/** How many commands reach the cloud, if `interrupt` comes while the first is under way. */
async function commandsDespite(t, start, interrupt = (leave, _token) => leave()) {
  const token = await tokenFor(gateway)
  unit().set([1, 0])
  // It never reports, so only the end of the waiting can bring the audit line in time.
  unit().stuck = true
  cloud.fail('slow', { path: '/control', times: 1, delayMs: 300 })
  logs.length = 0
  const leave = await start(t, token)
  await eventually('the first command', () => cloud.commands.length > 0)
  await interrupt(leave, token)
  await eventually('the call to end', () => logs.find(({ audit }) => audit))
  return cloud.commands.map(({ command }) => command[0])
}

for (const [transport, start] of Object.entries({
  'Streamable HTTP': overHttp('/mcp', message),
  'plain JSON-RPC': overHttp('/api/mcp', message),
  REST: overHttp('/api/tools/control_home', params.arguments),
  'HTTP+SSE': overStream(openSse, message),
  WebSocket: overStream(openWebSocket, message),
  'WebSocket, 2026-07-28': overStream(openWebSocket, modern.body),
  'gRPC Stream': overStream(openGrpcStream, message),
  'gRPC Call': overGrpcCall,
})) {
  t.test(
    `${transport}: an AC gets its mode and temperature though the client has gone, and nothing waits`,
    async (t) => {
      t.same(await commandsDespite(t, start), [1, 17, 20])
    },
  )
}

t.test('in 2026-07-28, closing the stream cancels the rest', async (t) => {
  t.same(await commandsDespite(t, overHttp('/mcp', modern.body, modern.headers)), [1])
})

t.test('ending the connection cancels the rest of what its socket began', async (t) => {
  const disconnect = (_leave, token) => app.connections.end(app.bearer.verify(token).connectionId)
  t.same(await commandsDespite(t, overStream(openWebSocket, message), disconnect), [1])
})

t.test('a shutdown waits for the command of a client that has gone', async (t) => {
  async function leaveAndShutDown(leave) {
    leave()
    const closed = app.close()
    app.server.closeAllConnections()
    await closed
  }
  t.same(await commandsDespite(t, overHttp('/mcp', message), leaveAndShutDown), [1, 17, 20])
})
