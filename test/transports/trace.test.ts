import grpc from '@grpc/grpc-js'
import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { bearer, grpcClient, openSse, openWebSocket } from './wires.js'

const gateway = await startGateway(t, { env: { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}` } })
const { cloud, url } = gateway
const token = await tokenFor(gateway)
const traceparent = '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01'
const headers = { ...bearer(token), traceparent, 'x-request-id': 'follow-me' }
const params = { name: 'list_locations' }

const transports = {
  REST: () => post(`${url}/api/tools/list_locations`, token, {}, headers),
  'plain JSON-RPC': () => post(`${url}/api/mcp`, token, request('tools/call', params), headers),
  'HTTP+SSE': async (t) => {
    const wire = await openSse(t, gateway, token)
    await post(new URL(wire.endpoint, url), token, request('tools/call', params), headers)
    await wire.answer(1)
  },
  WebSocket: async (t) => (await openWebSocket(t, gateway, token, { headers })).ask('tools/call', params),
  gRPC: (t) => {
    const message = { method: 'tools/call', params_json: JSON.stringify(params) }
    return new Promise((done) => grpcClient(t, gateway).Call(message, grpc.Metadata.fromHttp2Headers(headers), done))
  },
}

for (const [transport, call] of Object.entries(transports)) {
  t.test(`${transport}: a request id and a trace follow a call into the log and the cloud`, async (t) => {
    cloud.clearLog()
    const logged = gateway.logs.length
    await call(t)
    const line = gateway.logs.slice(logged).find(({ msg }) => msg === 'read')
    t.match(line, { traceparent, reqId: transport === 'gRPC' ? /^[\da-f-]{36}$/ : 'follow-me' })
    t.has(cloud.requests, [{ requestId: line.reqId, traceparent }])
  })
}
