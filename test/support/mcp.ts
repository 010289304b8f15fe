import { Client as ModernClient, StreamableHTTPClientTransport as ModernTransport } from '@modelcontextprotocol/client'
import { Client as SessionClient } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport as SessionTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { AjvJsonSchemaValidator } from '@modelcontextprotocol/sdk/validation/ajv'
import { demoLogin } from '../../src/demo/accounts.js'

export const generations = ['2025-11-25', '2026-07-28']

const ajv = new AjvJsonSchemaValidator()
const validators = new Map()
/** The SDK's own validator. Each client would compile every tool's output schema anew, at every listing. */
export const jsonSchemaValidator = {
  getValidator(schema) {
    const text = JSON.stringify(schema)
    if (!validators.has(text)) validators.set(text, ajv.getValidator(schema))
    return validators.get(text)
  },
}

/** An access token. `login` may hold email, password, project, read_only and allow_unlock. */
export async function tokenFor({ url }, login = {}) {
  const response = await fetch(`${url}/api/auth/login`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ project: 'demo', ...demoLogin, ...login }),
  })
  const body: any = await response.json()
  if (!response.ok) throw new Error(`The login failed: ${JSON.stringify(body)}`)
  return body.access_token as string
}

/** The official client of one protocol generation, signed in and connected. */
export async function connect(
  t,
  gateway,
  { generation = '2025-11-25', token = '', fetch, ...login }: any = {},
): Promise<any> {
  const url = new URL(`${gateway.url}/mcp`)
  const headers = { authorization: `Bearer ${token || (await tokenFor(gateway, login))}` }
  const options = { requestInit: { headers }, fetch }
  const info = { name: 'test', version: '1' }
  const modern = generation === '2026-07-28'
  const client: any = modern
    ? new ModernClient(info, { versionNegotiation: { mode: { pin: generation } } })
    : new SessionClient(info, { jsonSchemaValidator })
  await client.connect(modern ? new ModernTransport(url, options) : new SessionTransport(url, options))
  t.teardown(() => client.close())
  return client
}

/**
 * The `fetch` for a client that makes thousands of calls and cancels none. An SDK client gives all its requests one
 * signal, and Node leaves a listener on that signal for each of them until the next garbage collection.
 */
export const fetchWithoutAbort = (url, init) => fetch(url, init.method === 'POST' ? { ...init, signal: null } : init)

/** One raw JSON-RPC POST, for what no well-behaved client sends. */
export function post(url, token, body, headers = {}) {
  return fetch(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      accept: 'application/json, text/event-stream',
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  })
}

export const request = (method, params?, id: string | number = 1) => ({ jsonrpc: '2.0', id, method, params })

export const initialize = (protocolVersion = '2025-11-25') =>
  request('initialize', { protocolVersion, capabilities: {}, clientInfo: { name: 'test', version: '1' } })

/** The id of a new session. */
export async function openSession(gateway, token, protocolVersion?) {
  const response = await post(`${gateway.url}/mcp`, token, initialize(protocolVersion))
  await response.text()
  return response.headers.get('mcp-session-id')!
}

/** A request of revision 2026-07-28, with the envelope and headers that it requires. */
export function modernRequest(method, params: any = {}) {
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': '2026-07-28',
    'io.modelcontextprotocol/clientInfo': { name: 'test', version: '1' },
    'io.modelcontextprotocol/clientCapabilities': {},
    ...params._meta,
  }
  const name = params.name ?? params.uri
  const headers = { 'mcp-protocol-version': '2026-07-28', 'mcp-method': method, ...(name && { 'mcp-name': name }) }
  return { body: request(method, { ...params, _meta }, 'one'), headers }
}

export function postModern(url, token, method, params = {}, extraHeaders = {}) {
  const { body, headers } = modernRequest(method, params)
  return post(url, token, body, { ...headers, ...extraHeaders })
}
