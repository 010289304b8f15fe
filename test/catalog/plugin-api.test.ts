import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import cookie from '@fastify/cookie'
import cors from '@fastify/cors'
import formbody from '@fastify/formbody'
import jwt from '@fastify/jwt'
import rateLimit from '@fastify/rate-limit'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { auth } from '@modelcontextprotocol/sdk/client/auth.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import Fastify from 'fastify'
import t from 'tap'
import { GatewayError, Type, definePrompt, defineResource, defineTool, gateway } from '../../src/index.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud, temporaryFolder } from '../support/gateway.js'
import { connect, generations, post, postModern, request, tokenFor } from '../support/mcp.js'
import { oauthClientProvider, walkLogin } from '../support/sign-in.js'

const cloud = await startCloud(t)

async function embed(t, options = {}, before = async (_app) => {}) {
  const env = await gatewayEnv(t, cloud)
  const logs: any[] = []
  const app = Fastify({
    forceCloseConnections: true,
    logger: { stream: { write: (line) => logs.push(JSON.parse(line)) } },
  })
  await before(app)
  await app.register(gateway, { env, prefix: '/home', ...options })
  app.post('/own', async ({ body }) => ({ body }))
  t.teardown(() => app.close())
  await app.listen({ port: Number(env.PORT), host: '127.0.0.1' })
  return { app, logs, origin: env.BASE_URL, url: `${env.BASE_URL}/home` }
}

const host = await embed(t, { name: 'acme-home', version: '9.9.9', instructions: 'Be brief.' })
const { catalog } = host.app
const text = (text) => [{ type: 'text' as const, text }]
const described = (name) => ({ name, title: name, description: 'For a test.' })
const tool = (name, run, more = {}) =>
  defineTool({ ...described(name), effect: 'read', input: Type.Object({}), run, ...more })
const client = await connect(t, host)
const call = async (name) => (await client.callTool({ name })).content[0].text

t.test('the app names the server, and keeps its own routes and decorators to itself', async (t) => {
  t.same([client.getServerVersion(), client.getInstructions()], [{ name: 'acme-home', version: '9.9.9' }, 'Be brief.'])
  t.same(await (await post(`${host.origin}/own`, '', { a: 1 }, { origin: 'https://any.example' })).json(), {
    body: { a: 1 },
  })
  t.equal((await fetch(`${host.origin}/own`, { method: 'OPTIONS' })).status, 404)
  t.equal((await fetch(`${host.origin}/mcp`)).status, 404)
  t.equal(host.app.hasDecorator('store'), false)
})

t.test('a client signs in under the prefix, beside the plugins that an app commonly has', async (t) => {
  const { url } = await embed(t, {}, async (app) => {
    for (const plugin of [cookie, cors, formbody]) await app.register(plugin)
    await app.register(rateLimit, { global: false, max: 2 })
    await app.register(jwt, { secret: "the app's own" })
  })
  let callback
  const authProvider = oauthClientProvider(async (login) => (callback = await walkLogin(login)))
  const serverUrl = `${url}/mcp/demo`
  await auth(authProvider, { serverUrl })
  await auth(authProvider, { serverUrl, authorizationCode: callback.searchParams.get('code') })
  const client = new Client({ name: 'test', version: '1' })
  await client.connect(new StreamableHTTPClientTransport(new URL(serverUrl), { authProvider }))
  t.teardown(() => client.close())
  t.match(await client.callTool({ name: 'list_locations' }), { structuredContent: { total: 1 } })
  for (const page of ['', '/account', '/playground']) t.equal((await fetch(url + page)).status, 200, page)
})

for (const generation of generations) {
  t.test(`a client of ${generation} hears of items that come and go`, async (t) => {
    const client = await connect(t, host, { generation })
    const heard = new Set()
    client.fallbackNotificationHandler = async ({ method }) => heard.add(method)
    if (client.listen)
      await client.listen({ toolsListChanged: true, promptsListChanged: true, resourcesListChanged: true })
    // The older client opens its stream in the background.
    else
      await eventually(
        'the stream',
        () => (catalog.register(tool('probe', () => [])), catalog.remove('tool', 'probe'), heard.size),
      )
    heard.clear()

    catalog.register(
      tool('greet', () => text('xin chào')),
      definePrompt({
        ...described('ask'),
        input: Type.Object({ who: Type.String() }),
        run: ({ who }) => [{ role: 'user', content: text(who)[0]! }],
      }),
      defineResource({
        ...described('note'),
        uri: 'acme://note/{id}',
        mimeType: 'text/plain',
        read: ({ id }) => ({ text: `note ${id}` }),
      }),
    )
    await eventually('three notices', () => heard.size === 3)
    t.same((await client.callTool({ name: 'greet' })).content, text('xin chào'))
    t.same((await client.getPrompt({ name: 'ask', arguments: { who: 'you' } })).messages[0].content.text, 'you')
    t.same((await client.readResource({ uri: 'acme://note/a%20b' })).contents, [
      { uri: 'acme://note/a%20b', mimeType: 'text/plain', text: 'note a b' },
    ])

    heard.clear()
    t.same(
      [catalog.remove('tool', 'greet'), catalog.remove('prompt', 'ask'), catalog.remove('resource', 'note')],
      [true, true, true],
    )
    await eventually('three more', () => heard.size === 3)
    await t.rejects(client.callTool({ name: 'greet' }), /no tool named "greet"/)
  })

  t.test(`a handler reports progress and logs to a client of ${generation}, and reads headers`, async (t) => {
    catalog.register(
      tool('work', (_args, { progress, log, headers }) => {
        progress(1, 2, 'half')
        progress(1, 2, 'not further')
        log('debug', 'too fine')
        log('error', 'worth telling')
        return text(`${headers['x-team']} ${headers.authorization}`)
      }),
    )
    t.teardown(() => catalog.remove('tool', 'work'))
    const token = await tokenFor(host)
    const params = { name: 'work', _meta: { progressToken: 'p' } }
    let response
    if (generation === '2026-07-28') {
      params._meta['io.modelcontextprotocol/logLevel'] = 'warning'
      response = await postModern(`${host.url}/mcp`, token, 'tools/call', params, { 'x-team': 'blue' })
    } else {
      const session = await connect(t, host, { token })
      await session.setLoggingLevel('warning')
      response = await post(`${host.url}/mcp`, token, request('tools/call', params), {
        'x-team': 'blue',
        'mcp-session-id': session.transport.sessionId,
      })
    }
    const messages = [...(await response.text()).matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data))
    t.equal(messages.length, 3)
    t.has(messages, [
      { params: { progressToken: 'p', progress: 1, total: 2, message: 'half' } },
      { params: { level: 'error', data: 'worth telling' } },
      { result: { content: text('blue undefined') } },
    ])
  })
}

t.test('hooks run from the outside in, for all items or one, until they are removed', async (t) => {
  const order: string[] = []
  const hooks = (name) => ({
    guards: [() => void order.push(`guard ${name}`)],
    interceptors: [async (_call, next) => (order.push(`enter ${name}`), [...(await next()), ...text(name)])],
  })
  catalog.register(tool('layered', () => [], hooks('own')))
  const stops = [catalog.use(hooks('all')), catalog.use(hooks('one'), 'layered'), catalog.use(hooks('other'), 'search')]
  t.same((await client.callTool({ name: 'layered' })).content, ['own', 'one', 'all'].flatMap(text))
  t.same(order, ['guard all', 'guard one', 'guard own', 'enter all', 'enter one', 'enter own'])
  for (const stop of stops) stop()
  t.same((await client.callTool({ name: 'layered' })).content, text('own'))
})

t.test('a guard stops a built-in write before it reaches the cloud, and that is audited', async (t) => {
  const refuse = () => {
    throw new GatewayError('forbidden', 'Quiet hours.')
  }
  t.teardown(catalog.use({ guards: [refuse] }, 'control_home'))
  t.match(await client.callTool({ name: 'control_home', arguments: { all: true, power: 'on' } }), {
    isError: true,
    content: text('Quiet hours.'),
  })
  t.same(cloud.commands, [])
  t.match(
    host.logs.findLast((line) => line.audit),
    { tool: 'control_home', outcome: 'forbidden', targets: [] },
  )
})

t.test('an unforeseen error is logged and hidden, unless a mapper explains it', async (t) => {
  catalog.register(tool('fails', () => Promise.reject(new RangeError('the private cause'))))
  t.match(await call('fails'), /^The gateway hit an unexpected error/)
  t.match(
    host.logs.findLast((line) => line.tool === 'fails'),
    { level: 50, err: { message: 'the private cause' } },
  )
  t.teardown(
    catalog.use({
      errorMappers: [
        (error) => (error instanceof RangeError ? new GatewayError('not_done', 'Out of range.') : undefined),
      ],
    }),
  )
  t.equal(await call('fails'), 'Out of range.')
})

t.test('a handler that takes too long is told to stop, and a write "may have happened"', async (t) => {
  let signal
  catalog.register(
    tool('slow', (_args, context) => ((signal = context.signal), new Promise(() => {})), {
      effect: 'write',
      timeoutMs: 20,
    }),
  )
  t.match(await call('slow'), /did not finish in 0.02 s. It may have happened/)
  t.equal(signal.aborted, true)
})

t.test('a deprecation is listed, and logged once', async (t) => {
  const deprecated = { since: '1.2.0', removeIn: '2.0.0', replacedBy: 'newer' }
  catalog.register(tool('older', () => text('still here'), { version: '1.0.0', deprecated }))
  t.has(
    (await client.listTools()).tools.find(({ name }) => name === 'older'),
    {
      description: 'For a test. Deprecated since 1.2.0. To be removed in 2.0.0. Use newer instead.',
      _meta: { version: '1.0.0', deprecated },
    },
  )
  t.same([await call('older'), await call('older')], ['still here', 'still here'])
  t.has(
    host.logs.filter((line) => line.level === 40 && line.tool === 'older'),
    { length: 1, 0: deprecated },
  )
})

t.test('a folder is loaded whole, or not at all', async (t) => {
  const folder = temporaryFolder(t)
  const source = (name) => `import { defineTool, Type } from '${import.meta.resolve('../../src/index.js')}'
    export const limit = 3
    export default defineTool({ name: '${name}', title: 'T', description: 'D', effect: 'read', input: Type.Object({}), run: () => [] })`
  writeFileSync(join(folder, 'one.mjs'), source('from_folder'))
  writeFileSync(join(folder, 'notes.md'), 'Not a module.')
  await catalog.load(folder)
  t.ok(catalog.get('tool', 'from_folder'))
  writeFileSync(join(folder, 'another.mjs'), source('latecomer'))
  await t.rejects(catalog.load(folder), /A tool named "from_folder" is registered already/)
  t.equal(catalog.get('tool', 'latecomer'), undefined)
  t.throws(() => catalog.register(tool('no spaces', () => [])), /cannot name a tool/)
})

t.test('a tool that was written for release 8935d65 still finds its methods', async (t) => {
  const own = await embed(t)
  own.app.catalog.register(
    tool('older', async (_, { home, schedules }) => {
      const [pending, routines, activity] = await Promise.all([
        schedules.pending(),
        home.routines(420),
        home.activity(),
      ])
      return text(JSON.stringify({ pending, routines, activity, journal: home.journal }))
    }),
  )
  const client = await connect(t, own)
  const { structuredContent } = await client.callTool({
    name: 'control_home',
    arguments: { devices: ['Đèn cây'], power: 'on', at: '+1h' },
  })
  const answer = JSON.parse((await client.callTool({ name: 'older' })).content[0].text)
  t.match(answer, {
    pending: [{ id: structuredContent.schedule.id }],
    routines: Array,
    activity: [{ by: 'assistant' }],
    journal: Array,
  })
})
