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
