import { Type } from '@sinclair/typebox'
import t from 'tap'
import { defineTool } from '../../src/catalog/define.js'
import { startGateway } from '../support/gateway.js'
import { connect, postModern, tokenFor } from '../support/mcp.js'

const gateway = await startGateway(t)
const token = await tokenFor(gateway)

async function send(method, params = {}, headers = {}) {
  const response = await postModern(`${gateway.url}/mcp`, token, method, params, headers)
  return { status: response.status, ...((await response.json()) as object) }
}

t.test('an unknown method is HTTP 404, and an unknown tool is not', async (t) => {
  for (const method of ['homes/list', 'ping', 'resources/subscribe', 'tasks/get']) {
    t.has(await send(method), { status: 404, id: 'one', error: { code: -32601 } }, method)
  }
  t.has(await send('tools/call', { name: 'no_such_tool' }), { status: 200, error: { code: -32602 } })
})

t.test('a tool call runs only when its headers repeat its body', async (t) => {
  const call = { name: 'list_locations' }
  const wrong = [{ 'mcp-name': 'fetch_user' }, { 'mcp-name': '' }, { 'mcp-method': '' }, { 'mcp-protocol-version': '' }]
  for (const headers of wrong) t.has(await send('tools/call', call, headers), { status: 400 }, JSON.stringify(headers))
  const encoded = await send('tools/call', call, { 'mcp-name': `=?base64?${btoa(call.name)}?=` })
  t.has(encoded, { status: 200, result: { structuredContent: { total: 1 } } })
  t.same(await send('tools/call', call), encoded, 'a plain call is answered as the SDK’s handler does')
})

t.test('a plain tool call gets the very answer that an SDK server gives', async (t) => {
  const dimming = { devices: ['đèn ngủ'], brightness: 40, dryRun: true }
  const calls = {
    'a result': { name: 'control_home', arguments: dimming },
    'a failed tool': { name: 'get_device_state', arguments: { uuid: 'none' } },
    'bad arguments': { name: 'control_home', arguments: { brightness: 'x' } },
    'arguments that are no object': { name: 'list_locations', arguments: 7 },
    'an unknown tool': { name: 'no_such_tool' },
    'the fields of a retry': { name: 'list_locations', requestState: 'x', inputResponses: {} },
    'a wish for a task': { name: 'list_locations', task: { ttl: 1 } },
    'a bad log level': { name: 'list_locations', _meta: { 'io.modelcontextprotocol/logLevel': 'loud' } },
    'bad capabilities': { name: 'list_locations', _meta: { 'io.modelcontextprotocol/clientCapabilities': 7 } },
    'a bad progress token': { name: 'list_locations', _meta: { progressToken: {} } },
  }
  for (const [what, call] of Object.entries(calls)) {
    // An encoded name is left to the SDK.
    const throughSdk = await send('tools/call', call, { 'mcp-name': `=?base64?${btoa(call.name)}?=` })
    t.strictSame(await send('tools/call', call), throughSdk, what)
  }
})

t.test('calls of different users with the same id each get their own answer', async (t) => {
  const users = [gateway.cloud.users.demo, gateway.cloud.users.neighbour]
  const tokens = await Promise.all(users.map(({ email }) => tokenFor(gateway, { email })))
  const emails = [...tokens, ...tokens].map(async (own) => {
    const response = await postModern(`${gateway.url}/mcp`, own, 'tools/call', { name: 'fetch_user' })
    return ((await response.json()) as any).result.structuredContent.email
  })
  t.same(
    await Promise.all(emails),
    [...users, ...users].map(({ email }) => email),
  )
})

t.test('a tool with x-mcp-header runs only when header and argument agree', async (t) => {
  const served: string[] = []
  gateway.app.catalog.register(
    defineTool({
      name: 'tariff',
      title: 'Tariff',
      description: 'The price of power in a region.',
      effect: 'read',
      input: Type.Object({ region: Type.String({ 'x-mcp-header': 'Region' }) }),
      run: ({ region }) => (served.push(region), []),
    }),
  )
  const call = (region) => ({ name: 'tariff', arguments: { region } })

  for (const headers of [{}, { 'mcp-param-region': 'south' }, { 'mcp-param-region': '=?base64?!?=' }]) {
    t.has(await send('tools/call', call('north'), headers), { status: 400, id: 'one', error: { code: -32020 } })
  }
  t.same(served, [])

  const client = await connect(t, gateway, { generation: '2026-07-28', token })
  await client.listTools()
  await client.callTool(call('Hà Nội'))
  t.same(served, ['Hà Nội'], 'the official client passes, and the tool runs once')
})
