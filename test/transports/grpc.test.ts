import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import grpc from '@grpc/grpc-js'
import t from 'tap'
import { Type, defineTool } from '../../src/index.js'
import { MAX_UNREAD_BYTES } from '../../src/base/limits.js'
import { startGateway, temporaryFolder } from '../support/gateway.js'
import { request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { findProgram, needs } from '../support/prerequisites.js'
import { addWaitTool } from './wait-tool.js'
import { grpcClient, metadataOf, openGrpcCalls, openGrpcStream } from './wires.js'

const { status } = grpc
const gateway = await startGateway(t, { env: { GRPC_PORT: `${await freePort()}` } })
const { cloud } = gateway
const token = await tokenFor(gateway)
const waits = addWaitTool(gateway)
const client = grpcClient(t, gateway)
const call = (message, as = token): Promise<any> =>
  new Promise((resolve) => client.Call(message, metadataOf(as), (error, answer) => resolve(error ?? answer)))

t.test('Call needs only a method, and gives back the id that it was given', async (t) => {
  t.same(await call({ method: 'ping' }), { jsonrpc: '2.0', string_id: '', result_json: '{}' })
  t.match(await call({ jsonrpc: '2.0', string_id: 'é-1', method: 'ping' }), { string_id: 'é-1' })
})

t.test('a JSON-RPC error is in the answer, and a refusal of the call itself is a status', async (t) => {
  const { error } = await call({ method: 'tools/call', params_json: '{"name":"fly"}' })
  t.match(error, { code: -32602, message: /no tool named "fly"/, data_json: '{"error":"not_found"}' })
  t.match(await call({ method: 'ping', params_json: '{' }), {
    code: status.INVALID_ARGUMENT,
    details: /not valid JSON/,
  })
  t.match(await call({ method: 'ping' }, 'made-up'), { code: status.UNAUTHENTICATED })
})

t.test('a Call that its client cancels stops running', async (t) => {
  const running = client.Call({ method: 'tools/call', params_json: '{"name":"wait"}' }, metadataOf(token), () => {})
  await waits.reach(1)
  running.cancel()
  await t.resolves(waits.reach(0))
})

t.test('a stream survives bad JSON, and answers what is due after the client has finished writing', async (t) => {
  const wire = await openGrpcStream(t, gateway, token)
  t.match(await wire.ask('ping', '{'), { error: { code: -32700 } })
  wire.send(request('tools/call', { name: 'wait' }, 'last'))
  wire.call.end()
  await waits.reach(1)
  waits.finish()
  t.same(await wire.end(), { code: status.OK })
  t.ok((await wire.answer('last')).result)
})

t.test('a stream whose client has stopped reading ends its calls, and keeps no answers for it', async (t) => {
  const [text, count] = ['x'.repeat(MAX_UNREAD_BYTES / 32), 100]
  const large = { name: 'large', title: '', description: '', effect: 'read', input: Type.Object({}) } as const
  gateway.app.catalog.register(defineTool({ ...large, run: () => [{ type: 'text', text }] }))
  const wire = await openGrpcStream(t, gateway, token)
  wire.send(request('tools/call', { name: 'wait' }, 'slow'))
  await waits.reach(1)

  // One by one, so that the client's own buffer is full before the limit is reached, and no status can get through.
  wire.call.pause()
  for (let id = 0; id < count; id++) await sleep(10, wire.send(request('tools/call', { name: 'large' }, `${id}`)))
  await t.resolves(waits.reach(0))

  await sleep(1500)
  wire.call.resume()
  t.match(await wire.end(), { code: status.RESOURCE_EXHAUSTED, reason: /4 MiB/ })
  t.ok(wire.heard().length < 32, `${wire.heard().length} answers were on their way`)
})

t.test('with a certificate it speaks TLS, and nothing else', needs('openssl', findProgram('openssl')), async (t) => {
  const folder = temporaryFolder(t)
  const [GRPC_TLS_CERT, GRPC_TLS_KEY] = [join(folder, 'cert.pem'), join(folder, 'key.pem')]
  const options = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem'
  execFileSync('openssl', options.split(' '), { cwd: folder, stdio: 'ignore' })
  const env = { GRPC_PORT: `${await freePort()}`, GRPC_TLS_CERT, GRPC_TLS_KEY }
  await t.rejects(startGateway(t, { cloud, env: { ...env, GRPC_TLS_KEY: GRPC_TLS_CERT } }), /must name a PEM/)

  const secure = await startGateway(t, { cloud, env })
  const as = await tokenFor(secure)
  const credentials = grpc.credentials.createSsl(readFileSync(GRPC_TLS_CERT))
  const trusting = grpcClient(t, secure, credentials, { 'grpc.ssl_target_name_override': 'localhost' })
  t.same((await openGrpcCalls(t, secure, as, trusting).ask('ping')).result, {})
  t.match(await openGrpcCalls(t, secure, as).ask('ping'), { error: { code: status.UNAVAILABLE } })
})

t.test('a port that is taken stops the start, and names the setting', async (t) => {
  await t.rejects(startGateway(t, { cloud, env: { GRPC_PORT: gateway.env.PORT } }), /Choose another GRPC_PORT/)
})
