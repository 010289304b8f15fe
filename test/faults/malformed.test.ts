import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { text as readText } from 'node:stream/consumers'
import fc from 'fast-check'
import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { ask, callTool } from '../support/journey.js'
import { initialize, openSession, post, postModern, request, tokenFor } from '../support/mcp.js'
import { authorization, signIn } from '../support/sign-in.js'

// FUZZ_SEED and FUZZ_RUNS search further than every run can afford to.
const seed = Number(process.env.FUZZ_SEED ?? 2026)
const numRuns = Number(process.env.FUZZ_RUNS ?? 250)

const gateway = await startGateway(t, { env: { CONTROL_CONFIRM_TIMEOUT: '0', METRICS_TOKEN: 'for-the-scraper' } })
const mcpUrl = `${gateway.url}/mcp`
const token = await tokenFor(gateway, { allow_unlock: true })
const list = async (method) => (await ask(gateway, token, request(method))).body.result
const [{ tools }, { prompts }] = await Promise.all([list('tools/list'), list('prompts/list')])
const home = gateway.cloud.users.demo
const lamp = home.device('Đèn ngủ')

const odd = fc.constantFrom(
  ...['', ' ', '.', '..', '%', '%E0%A4%A', '\0', '\ud800', '\u0301', '(', '\\', '*', '__proto__', 'constructor'],
  ...['toString', 'null', 'NaN', '-0', '1e999', '50%', '[', '[[]]', '[null]', '{"a":1}', '#', ':', 'x'.repeat(20_000)],
)
const known = fc.constantFrom(
  ...[lamp.uuid, `${lamp.uuid}:1`, `${lamp.uuid}:-1`, `device:${lamp.uuid}`, 'group:', lamp.record.mac],
  ...[lamp.record.locationId, lamp.record.groupId, 'Đèn ngủ', 'Phòng khách', 'Tivi', 'Xem phim', 'warm white', '0K'],
)
const text = fc.oneof(odd, known, fc.string({ unit: 'binary', maxLength: 12 }))
const number = fc.oneof(fc.integer({ min: -2, max: 101 }), fc.constantFrom(0.5, 2700, 2 ** 53, -1e308))
const anything = fc.oneof(
  text,
  number,
  fc.jsonValue({ maxDepth: 2 }),
  fc.array(fc.oneof(text, number), { maxLength: 4 }),
)
/** Mostly what is expected, since input that is wrong everywhere never gets past the first check. */
const mostly = (expected) => fc.oneof({ arbitrary: expected, weight: 5 }, anything)
const oneOf = (...values) => mostly(fc.constantFrom(...values))
const some = (fields) => mostly(fc.record(fields, { requiredKeys: [] }))

function valueFor(schema) {
  if (schema.enum) return oneOf(...schema.enum)
  if (schema.type === 'array') return mostly(fc.array(valueFor(schema.items), { maxLength: 4 }))
  return mostly({ string: fc.oneof(known, text), boolean: fc.boolean() }[schema.type] ?? number)
}

function argumentsFor({ properties = {}, required = [] }: any) {
  const optional = Object.keys(properties).filter((name) => !required.includes(name))
  const names = fc.shuffledSubarray(optional, { maxLength: Math.min(3, optional.length) })
  return names.chain((chosen) =>
    fc.record(Object.fromEntries([...required, ...chosen].map((name) => [name, valueFor(properties[name])]))),
  )
}

/** `send` gives a status and the whole text, so an answer that never ends fails by the timeout. */
function neverBreaks(title, arbitrary, send, runs = numRuns) {
  t.test(title, async (t) => {
    const statuses = new Set()
    const property = fc.asyncProperty(arbitrary, async (input) => {
      const logged = gateway.logs.length
      const { status, body } = await send(input)
      statuses.add(status)
      const errors = gateway.logs.slice(logged).filter(({ level }) => level >= 50)
      if (status < 500 && errors.length === 0 && !/-32603|server_error|unexpected error/.test(body)) return
      throw new Error(`${status} ${body.slice(0, 300)} ${JSON.stringify(errors)}`)
    })
    await t.resolves(fc.assert(property, { seed, numRuns: runs, timeout: 30_000, includeErrorInReport: true }))
    t.ok(statuses.has(200), 'some of the input got all the way through')
  })
}

async function whole(sent: Promise<Response>) {
  const response = await sent
  return { status: response.status, body: await response.text() }
}

const uri = fc.oneof(
  text.map((id) => `iot://device/${id}`),
  text.map((id) => `iot://device/${id}/state`),
  oneOf('iot://devices', 'iot://device/{uuid}', 'rogo://docs/overview'),
)
const name = oneOf(...[...tools, ...prompts].map((item) => item.name).filter((name) => name !== 'delete_device'))
const paramsByMethod = {
  initialize: { protocolVersion: oneOf('2025-11-25'), capabilities: some({ roots: anything }), clientInfo: anything },
  'server/discover': {},
  ping: {},
  'tools/list': { cursor: anything },
  'tools/call': { name, arguments: anything },
  'prompts/get': { name, arguments: some({ device: anything }) },
  'resources/list': { cursor: anything },
  'resources/read': { uri },
  'resources/subscribe': { uri },
  'resources/unsubscribe': { uri },
  'completion/complete': {
    ref: mostly(fc.record({ type: oneOf('ref/prompt', 'ref/resource'), name, uri })),
    argument: mostly(fc.record({ name: oneOf('device', 'uuid'), value: mostly(text) })),
  },
  'logging/setLevel': { level: oneOf('debug') },
  'notifications/cancelled': { requestId: anything },
  'tasks/get': { taskId: anything },
}
const rare = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, arbitrary)
const envelope = { task: rare(anything), _meta: rare(some({ progressToken: anything })) }
const call = fc.oneof(
  ...Object.entries(paramsByMethod).map(([method, fields]) =>
    fc.record({ method: fc.constant(method), params: fc.record({ ...fields, ...envelope }) }),
  ),
)
const message = fc
  .tuple(call, rare(fc.dictionary(fc.constantFrom('jsonrpc', 'id', 'method', 'params', 'result', 'error'), anything)))
  .map(([{ method, params }, damage]: any) => ({ ...request(method, params), ...damage }))

const sessionId = await openSession(gateway, token, '2025-03-26')
neverBreaks(
  'malformed messages and batches, in a session and out of one',
  fc.tuple(fc.oneof(message, message, fc.array(mostly(message), { maxLength: 4 })), fc.boolean()),
  ([body, inSession]) => whole(post(mcpUrl, token, body, inSession ? { 'mcp-session-id': sessionId } : {})),
  2 * numRuns,
)

neverBreaks(
  'malformed messages on the plain JSON-RPC route',
  fc.oneof(message, fc.array(mostly(message), { maxLength: 4 })),
  (body) => whole(post(`${gateway.url}/api/mcp`, token, body)),
)

neverBreaks('text that is nearly JSON', fc.tuple(message, fc.nat(200), odd), ([body, at, noise]) =>
  whole(post(mcpUrl, token, JSON.stringify(body).slice(0, at) + noise + JSON.stringify(body).slice(at))),
)

const headerSafe = (value) => (typeof value === 'string' && /^[!-~]{1,200}$/.test(value) ? value : 'other')
neverBreaks('malformed requests of 2026-07-28', call, ({ method, params }) =>
  whole(postModern(mcpUrl, token, method, params, { 'mcp-name': headerSafe(params.name ?? params.uri) })),
)

const toolCall = fc.oneof(
  ...tools
    .filter(({ name }) => name !== 'delete_device')
    .map(({ name, inputSchema }) => ({
      arbitrary: argumentsFor(inputSchema).map((args) => callTool(name, args)),
      weight: name.startsWith('control') ? 5 : 1,
    })),
)
neverBreaks('odd arguments for every tool', toolCall, (body) => whole(post(mcpUrl, token, body)), 3 * numRuns)

/** By `node:http`, since `fetch` refuses or repairs much of what is sent here. */
async function raw(method, path, headers, body = '') {
  const length = { 'content-length': Buffer.byteLength(body) }
  // A new connection each time: after a refusal the server may be closing the last one.
  const options = { method, path, headers: { ...headers, ...length }, setHost: !headers.host, agent: false }
  const sent = httpRequest(gateway.url, options)
  const [response] = await once(sent.end(body), 'response')
  return { status: response.statusCode, body: await readText(response) }
}

const tokens = await signIn(gateway)
const login = new URL(authorization(gateway, { client_id: tokens.client_id }).url)
const form = 'application/x-www-form-urlencoded'
const renewal = { grant_type: 'refresh_token', client_id: tokens.client_id, refresh_token: tokens.refresh_token }
const route = fc.constantFrom<any>(
  ['POST', '/mcp', 'application/json', JSON.stringify(initialize())],
  ['POST', '/mcp/demo', 'application/json', JSON.stringify(callTool('list_locations'))],
  ['POST', '/api/tools/list_locations', 'application/json', '{}'],
  ['POST', '/api/mcp/call', 'application/json', JSON.stringify(callTool('list_locations'))],
  ['GET', '/api/resources/read?uri=iot://devices'],
  ['POST', '/token', form, `${new URLSearchParams(renewal)}`],
  ['POST', '/revoke', form, `client_id=${tokens.client_id}&token=a.b.c`],
  ['POST', '/register', 'application/json', '{"redirect_uris":["https://example.com/back"]}'],
  ['POST', '/api/auth/login', 'application/json', '{"email":"nobody@example.com","password":"x","project":"demo"}'],
  ...['/interaction/x', '/account/sign-in', '/account/disconnect'].map((path) => ['POST', path, form, 'email=x']),
  ...['/', '/mcp', '/account', '/playground', '/metrics', '/jwks', '/assets/site.css'].map((path) => ['GET', path]),
  ...[login.pathname + login.search, '/authorize/x', '/interaction/x'].map((path) => ['GET', path]),
  ['GET', '/.well-known/oauth-protected-resource/mcp/demo'],
  ['DELETE', '/mcp'],
  ['OPTIONS', '/mcp'],
)
const headerName = fc.constantFrom(
  ...['authorization', 'accept', 'accept-language', 'content-type', 'content-encoding', 'cookie', 'origin', 'host'],
  ...['mcp-session-id', 'mcp-protocol-version', 'mcp-method', 'mcp-name', 'last-event-id', 'if-none-match', 'dpop'],
  ...['x-request-id', 'traceparent', 'x-forwarded-for', 'access-control-request-headers'],
)
const headerValue = fc.oneof(
  fc.string({ maxLength: 20 }),
  fc.constantFrom(
    ...['Bearer', 'Bearer ..', 'Bearer e30.e30.', 'Bearer bnVsbA.bnVsbA.x', 'Basic Og==', 'Basic JTol', 'gzip', 'ÿþ'],
    ...[
      '*/*;q=x',
      'application/json; charset=x',
      'text/plain',
      `${form}; charset=utf-16`,
      '2026-07-28',
      '=?base64?%?=',
    ],
    ...['iot-account=%', '_interaction=x; _interaction.sig=%', 'null', 'http://[', '__proto__', 'x'.repeat(7000)],
  ),
)
const ending = rare(fc.constantFrom('/%', '/%00', '/%0d%0a', '/..', '//', '?%', '?a[]=1&a=2', `/${'k'.repeat(3000)}`))
neverBreaks(
  'odd headers, paths and bodies on every kind of route',
  fc.tuple(route, fc.dictionary(headerName, headerValue, { maxKeys: 3 }), ending, rare(fc.oneof(odd, fc.json()))),
  ([[method, path, type, body], headers, end = '', otherBody]) => {
    const usual = {
      ...(/^\/(mcp|api)/.test(path) && { authorization: `Bearer ${token}` }),
      'content-type': type ?? form,
    }
    return raw(method, path + end, { ...usual, ...headers }, body && (otherBody ?? body))
  },
  3 * numRuns,
)

const parameter = fc.constantFrom(
  ...['client_id', 'redirect_uri', 'resource', 'scope', 'state', 'code_challenge', 'response_mode', 'claims'],
  ...['grant_type', 'refresh_token', 'code', 'client_secret', 'client_assertion', 'id_token_hint', 'login_hint'],
)
neverBreaks(
  'odd OAuth parameters',
  fc.tuple(fc.boolean(), fc.array(fc.tuple(parameter, text, fc.boolean()), { maxLength: 2 })),
  ([authorizes, changes]) => {
    const params = new URLSearchParams(authorizes ? login.search : renewal)
    for (const [name, value, twice] of changes) params[twice ? 'append' : 'set'](name, value.slice(0, 600))
    if (authorizes) return raw('GET', `/authorize?${params}`, {})
    return raw('POST', '/token', { 'content-type': form }, `${params}`)
  },
)
