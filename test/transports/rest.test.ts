import { Validator } from '@seriousme/openapi-schema-validator'
import Fastify from 'fastify'
import t from 'tap'
import plugin, { Type, defineTool } from '../../src/index.js'
import { gatewayEnv, startGateway } from '../support/gateway.js'
import { connect, tokenFor } from '../support/mcp.js'
import { signIn } from '../support/sign-in.js'

const gateway = await startGateway(t)
const { cloud } = gateway
const token = await tokenFor(gateway)
const lamp = cloud.users.demo.device('Đèn cây')
t.afterEach(() => cloud.reset())

/** A GET, or a POST if there is a body. */
async function ask(path, body?, as = token) {
  const response = await fetch(gateway.url + path, {
    headers: as ? { authorization: `Bearer ${as}` } : {},
    ...(body !== undefined && { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body) }),
  })
  return { status: response.status, headers: response.headers, body: (await response.json()) as any }
}

t.test('a body is normalised as over MCP: "50%" is a brightness', async (t) => {
  const answer = await ask('/api/tools/control_home', { devices: ['Đèn cây'], brightness: '50%' })
  t.match(answer, { status: 200, body: { results: [{ status: 'confirmed' }] } })
  t.same(lamp.get(28), [500])
})

t.test('an unknown "delay" is refused by name, not stripped', async (t) => {
  const answer = await ask('/api/tools/control_home', { devices: ['Đèn cây'], power: 'on', delay: 600 })
  t.match(answer, { status: 400, body: { error: 'invalid_arguments', message: /delay/ } })
  t.same(cloud.writes, [])
})

t.test('a tool without arguments needs no body, and its answer is not cached', async (t) => {
  const { status, headers, body } = await ask('/api/tools/list_locations', '')
  t.equal(status, 200)
  t.equal(headers.get('cache-control'), 'no-store')
  t.match(JSON.stringify(body), 'Nhà Hà Nội')
})

t.test('each failure has its status, a code and a message', async (t) => {
  const readOnly = await tokenFor(gateway, { read_only: true })
  const on = (name) => ({ devices: [name], power: 'on' })
  for (const [status, error, message, path, body, as] of [
    [400, 'invalid_arguments', /not valid JSON/, '/api/tools/get_home', '{'],
    [400, 'invalid_arguments', /object/, '/api/tools/get_home', '[1]'],
    [400, 'invalid_arguments', /"uri"/, '/api/resources/read'],
    [400, 'invalid_arguments', /cursor/, '/api/resources?cursor=x'],
    [400, 'invalid_arguments', /openai/, '/api/tools?format=xml'],
    [401, 'unauthenticated', /not valid/, '/api/tools', undefined, 'made-up'],
    [403, 'forbidden', /read-only/, '/api/tools/control_home', on('Đèn cây'), readOnly],
    [404, 'not_found', /no tool named "fly"/, '/api/tools/fly', {}],
    [404, 'not_found', /no prompt named "fly"/, '/api/prompts/fly', {}],
    [409, 'ambiguous', /Phòng ngủ/, '/api/tools/control_home', on('Quạt trần')],
  ]) {
    t.match(await ask(path, body, as as string), { status, body: { error, message } }, `${status} ${message}`)
  }
  cloud.fail('html')
  t.match(await ask('/api/tools/list_devices', {}), { status: 502, body: { error: 'cloud_error' } })
})

t.test('a refusal for want of a token or a scope says where to get one', async (t) => {
  const anonymous = await ask('/api/tools/get_home', {}, '')
  const [, metadataUrl] = /resource_metadata="([^"]+)"/.exec(anonymous.headers.get('www-authenticate')!)!
  t.match(await (await fetch(metadataUrl!)).json(), { resource: `${gateway.url}/api` })

  const { access_token } = await signIn(gateway, { params: { scope: 'mcp.tools.read' } })
  const refused = await ask('/api/tools/control_home', { all: true, power: 'off' }, access_token)
  t.equal(refused.status, 403)
  t.match(refused.headers.get('www-authenticate'), 'insufficient_scope')
})

t.test('the tools are listed as over MCP: all without a token, and with one those that it may call', async (t) => {
  const names = ({ tools }) => tools.map(({ name }) => name)
  const client = await connect(t, gateway, { token })
  t.same(names((await ask('/api/tools', undefined, '')).body), names(await client.listTools()))
  const readOnly = names((await ask('/api/tools', undefined, await tokenFor(gateway, { read_only: true }))).body)
  t.ok(readOnly.includes('get_home'))
  t.notOk(readOnly.includes('control_home'))
})

t.test('?format=openai gives function-calling definitions with the same schemas', async (t) => {
  const { tools } = (await ask('/api/tools')).body
  const functions = (await ask('/api/tools?format=openai')).body.tools
  t.equal(functions.length, tools.length)
  for (const [index, { name, description, inputSchema }] of tools.entries()) {
    t.strictSame(functions[index], { type: 'function', function: { name, description, parameters: inputSchema } }, name)
    t.match(name, /^[\w-]{1,64}$/)
  }
})

t.test('prompts and resources are listed and read', async (t) => {
  const { prompts } = (await ask('/api/prompts')).body
  const { name } = prompts.find((prompt) => prompt.arguments.every(({ required }) => !required))
  t.match((await ask(`/api/prompts/${name}`, {})).body, { messages: [{ role: 'user' }] })

  const { resources, resourceTemplates } = (await ask('/api/resources')).body
  t.ok(resourceTemplates.some(({ uriTemplate }) => uriTemplate.startsWith('iot://device/')))
  const { uri } = resources.find(({ uri }) => uri.includes(lamp.uuid))
  const { contents } = (await ask(`/api/resources/read?${new URLSearchParams({ uri })}`)).body
  t.match(contents, [{ uri, text: lamp.uuid }])
})

t.test('the OpenAPI document is valid, and holds the schemas of the catalog', async (t) => {
  const document = (await ask('/openapi.json', undefined, '')).body
  t.same(await new Validator().validate(structuredClone(document)), { valid: true })
  t.same(document.servers, [{ url: gateway.url }])
  for (const { name, inputSchema, outputSchema } of (await ask('/api/tools')).body.tools) {
    const { requestBody, responses } = document.paths[`/api/tools/${name}`].post
    const schemas = [requestBody, responses[200]].map(({ content }) => content['application/json'].schema)
    t.strictSame(schemas[0], inputSchema, name)
    if (outputSchema) t.strictSame(schemas[1], outputSchema)
    else t.same(schemas[1].required, ['content'])
  }
})

t.test("each tool's route has the tool's own schema for its body", async (t) => {
  const host = Fastify()
  t.teardown(() => host.close())
  const bodies = new Map()
  host.addHook('onRoute', ({ url, schema }) => void bodies.set(url, schema?.body))
  await host.register(plugin, { env: await gatewayEnv(t, cloud) })
  const tools = host.catalog.all('tool')
  t.same(
    tools.filter(({ name, input }) => bodies.get(`/api/tools/${name}`) !== input),
    [],
  )
  t.ok(tools.length > 0)
})

t.test('a tool added at run time is served and described, until it is removed', async (t) => {
  const word = { $ref: '#/$defs/word' }
  gateway.app.catalog.register(
    defineTool({
      name: 'echo',
      title: 'Echo',
      description: 'Says it back.',
      effect: 'read',
      input: Type.Object({ text: Type.Unsafe<string>(word) }, { $defs: { word: Type.String() } }),
      run: ({ text }) => [{ type: 'text', text }],
    }),
  )
  t.same((await ask('/api/tools/echo', { text: 'hi' })).body, { content: [{ type: 'text', text: 'hi' }] })
  const document = (await ask('/openapi.json')).body
  t.ok(document.paths['/api/tools/echo'])
  t.same(await new Validator().validate(document), { valid: true }, 'its references still resolve')

  for (const name of ['echo', 'list_groups']) {
    const tool = gateway.app.catalog.find('tool', name)
    gateway.app.catalog.remove('tool', name)
    t.equal((await ask(`/api/tools/${name}`, {})).status, 404)
    t.notOk((await ask('/openapi.json')).body.paths[`/api/tools/${name}`])
    t.teardown(() => gateway.app.catalog.register(tool))
  }
})
