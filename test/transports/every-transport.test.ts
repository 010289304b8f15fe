import { StreamableHTTPClientTransport as ModernHttp } from '@modelcontextprotocol/client'
import { SSEClientTransport } from '@modelcontextprotocol/sdk/client/sse.js'
import { StreamableHTTPClientTransport as SessionHttp } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { generations, post } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { runCommand } from '../support/process.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { postForm, signIn } from '../support/sign-in.js'
import { officialClient, stdioEnv, stdioTransport, webSocketTransport } from './clients.js'
import { bearer, openGrpcCalls, openGrpcStream, openRedis, wireOf } from './wires.js'

const redis = needsRedis.skip ? undefined : await startRedis(t)
const gateway = await startGateway(t, {
  env: { ENABLE_WEBSOCKET: 'true', GRPC_PORT: `${await freePort()}`, REDIS_TRANSPORT_URL: redis?.url },
})
const { cloud, url } = gateway

/** Every transport comes down to `call`, which gives a result or a refusal's text, and throws if it is not let in. */
const outcomeOf = ({ isError, content, structuredContent }) =>
  isError ? { refusal: content[0].text } : { result: structuredContent }

async function throughClient(t, generation, transport) {
  const client = await officialClient(t, generation, transport)
  const call = async (name, args) => outcomeOf(await client.callTool({ name, arguments: args }))
  return { call, isClosed: () => client.closed }
}

function throughWire(wire) {
  async function call(name, args) {
    if (wire.ending()) throw new Error(wire.ending().reason)
    const { result, error } = await wire.ask('tools/call', { name, arguments: args })
    if (error) throw new Error(error.message)
    return outcomeOf(result)
  }
  return { call, isClosed: wire.ending }
}

const throughRest = (token) => ({
  async call(name, args) {
    const response = await post(`${url}/api/tools/${name}`, token, args)
    const body: any = await response.json()
    if (response.status === 401) throw new Error(body.message)
    return response.ok ? { result: body } : { refusal: body.message }
  },
})

const withToken = (token) => ({ requestInit: { headers: bearer(token) } })

async function throughSse(t, token) {
  const transport = new SSEClientTransport(new URL(`${url}/sse/demo`), withToken(token))
  const { call } = await throughClient(t, '2025-11-25', transport)
  // This client never closes by itself: it tries to open the stream again, and reports the refusal.
  const { onerror } = transport
  let refused = false
  transport.onerror = (error: any) => {
    refused ||= error.code === 401
    onerror!(error)
  }
  return { call, isClosed: () => refused }
}

/** `holds` marks a transport with something open, which a revocation must close. */
const transports: any[] = [
  ...generations.map((generation) => ({
    name: `Streamable HTTP, ${generation}`,
    open: (t, token) => {
      const Transport = generation === '2026-07-28' ? ModernHttp : SessionHttp
      return throughClient(t, generation, new Transport(new URL(`${url}/mcp/demo`), withToken(token)))
    },
  })),
  { name: 'REST', open: (_t, token) => throughRest(token) },
  {
    name: 'plain JSON-RPC',
    open: (_t, token) =>
      throughWire(
        wireOf(
          async (message) => (await post(`${url}/api/mcp`, token, message)).json(),
          () => [],
        ),
      ),
  },
  { name: 'HTTP+SSE', holds: true, open: throughSse },
  ...generations.map((generation) => ({
    name: `WebSocket, ${generation}`,
    holds: true,
    open: async (t, token) => throughClient(t, generation, await webSocketTransport(t, gateway, token)),
  })),
  { name: 'gRPC Call', open: (t, token) => throughWire(openGrpcCalls(t, gateway, token)) },
  { name: 'gRPC Stream', holds: true, open: async (t, token) => throughWire(await openGrpcStream(t, gateway, token)) },
  {
    name: 'Redis pub/sub',
    needs: needsRedis,
    open: async (t, token) => throughWire(await openRedis(t, gateway, token)),
  },
  ...generations.map((generation) => ({
    name: `stdio, ${generation}`,
    holds: true,
    // It has a password instead of a token, and learns from the cloud that this is no longer good.
    signIn: async (user) => ({
      credentials: { ...stdioEnv(cloud, user), ACCESS_TOKEN_TTL: '1' },
      revoke: async (client) => {
        user.password = 'a-new-password'
        await eventually('the next check', () => client.call('list_locations', {}).then(() => false, Boolean))
      },
    }),
    open: async (t, env) => {
      if (env) return throughClient(t, generation, stdioTransport(t, generation, env))
      const run = runCommand(t, ['stdio'], { env: stdioEnv(cloud, { email: '', password: '' }) })
      throw new Error(`Exit ${await run.exited}: ${run.stdout}${run.stderr}`)
    },
    anonymous: /^Exit 1: .*stdio needs IOT_API_KEY, IOT_EMAIL and IOT_PASSWORD/s,
  })),
]

async function signInWithOauth({ email }) {
  const { access_token, refresh_token, client_id } = await signIn(gateway, { login: { email } })
  return { credentials: access_token, revoke: () => postForm(`${url}/revoke`, { token: refresh_token, client_id }) }
}

for (const {
  name,
  open,
  holds,
  needs = {},
  signIn = signInWithOauth,
  anonymous = /401|needs an access token/,
} of transports) {
  t.test(name, needs, async (t) => {
    const user = cloud.addUser()
    const lamp = user.addLocation().addDevice(make.lamp('Đèn ngủ'))
    const { credentials, revoke } = await signIn(user)
    const client = await open(t, credentials)
    const turn = (action, { uuid } = lamp, as = client) => as.call('control_device_simple', { uuid, action })
    t.beforeEach(() => cloud.clearLog())

    await t.test('a read gives the device', async (t) => {
      const { result } = await client.call('list_devices', {})
      t.match(result.devices, [{ uuid: lamp.uuid, label: 'Đèn ngủ' }])
      t.equal(result.devices.length, 1)
    })

    await t.test('a write is sent once, and confirmed', async (t) => {
      t.match(await turn('turn_on'), { result: { results: [{ status: 'confirmed' }] } })
      t.same(lamp.get(1), [1])
      t.equal(cloud.commands.length, 1)
    })

    await t.test('bad arguments are refused by name', async (t) => {
      t.match(await turn('explode'), { refusal: /action.*turn_on/ })
      t.match(await client.call('control_home', { all: true, power: 'off', delay: 60 }), { refusal: /delay/ })
      t.same(cloud.writes, [])
    })

    await t.test('nothing is done without a token', async (t) => {
      await t.rejects(async () => turn('turn_off', lamp, await open(t, undefined)), anonymous)
      // The stdio process that is signed in asks the cloud about its user from time to time.
      t.same(
        cloud.requests.filter(({ path }) => !/^\/(authen\/token|user)\//.test(path)),
        [],
      )
    })

    await t.test("another user's device is like one that does not exist", async (t) => {
      const theirs = cloud.users.neighbour.device('Đèn hàng xóm')
      const nobodys = { uuid: 'f'.repeat(theirs.uuid.length) }
      for (const ask of [
        (device) => turn('turn_on', device),
        ({ uuid }) => client.call('get_device_state', { uuid }),
      ]) {
        const { refusal } = await ask(theirs)
        t.equal(refusal.replace(theirs.uuid, nobodys.uuid), (await ask(nobodys)).refusal)
      }
      t.same(cloud.writes, [])
    })

    // stdio has no account page.
    if (signIn === signInWithOauth) {
      await t.test('rights that are changed while it is open hold for its next call', async (t) => {
        const [{ id }] = await gateway.app.connections.list('demo', user.userId)
        await gateway.app.connections.changeRights(id, { readOnly: true, allowUnlock: false })
        t.match(await turn('turn_off'), { refusal: /read-only/ })
        t.same(cloud.writes, [])
        await gateway.app.connections.changeRights(id, { readOnly: false, allowUnlock: false })
        t.match(await turn('turn_on'), { result: { results: [{ name: 'Đèn ngủ' }] } })
      })
    }

    await t.test('a connection that is revoked while open does nothing more', async (t) => {
      await revoke(client)
      if (holds) await eventually('the transport to close', client.isClosed)
      await t.rejects(turn('turn_off'), /401|connection has ended|Not connected/)
      t.same(cloud.writes, [])
    })
  })
}
