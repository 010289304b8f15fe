import { demoLogin } from '../../src/demo/accounts.js'
import { readEvents } from './events.js'
import { connect, generations, openSession, post, request } from './mcp.js'
import { authorize, FormBrowser, postForm, refresh, register } from './sign-in.js'

export const callTool = (name, args = {}) => request('tools/call', { name, arguments: args })

/** One raw JSON-RPC exchange, read to its end. */
export async function ask({ url }, token, message, sessionId?: string) {
  const headers = { accept: 'application/json', ...(sessionId && { 'mcp-session-id': sessionId }) }
  const response = await post(`${url}/mcp`, token, message, headers)
  const text = await response.text()
  return { status: response.status, headers: response.headers, body: text && JSON.parse(text) }
}

export function requestStream({ url }, token, sessionId) {
  const headers = { authorization: `Bearer ${token}`, accept: 'text/event-stream', 'mcp-session-id': sessionId }
  return fetch(`${url}/mcp`, { headers })
}

/** A new session, and its open stream. */
export async function openStream(t, gateway, token) {
  const sessionId = await openSession(gateway, token)
  const response = await requestStream(gateway, token, sessionId)
  if (!response.ok) throw new Error(`The stream was refused: ${await response.text()}`)
  return Object.assign(readEvents(t, response), { sessionId })
}

/**
 * All that the demo household does, from discovery to revocation, with each step asserted. It needs nothing but the
 * gateway's public URL. `project` is an alias or a key. Gives every credential that it was handed on the way.
 */
export async function journey(t, gateway, project = 'demo'): Promise<string[]> {
  const { url } = gateway
  const resource = `${url}/mcp/${project}`
  const challenge = (await post(resource, '', request('ping'))).headers.get('www-authenticate')
  const metadata = await fetch(/resource_metadata="([^"]+)"/.exec(challenge!)![1]!)
  t.match(await metadata.json(), { resource, authorization_servers: [url] }, 'a 401 leads to the sign-in server')

  const { body: client } = await register(gateway, { token_endpoint_auth_method: 'client_secret_post' })
  const proof = { client_id: client.client_id, client_secret: client.client_secret }
  const grant = await authorize(gateway, { clientId: client.client_id, params: { resource }, login: { project } })
  const first = (await postForm(`${url}/token`, { ...grant, ...proof })).body
  const tokens = (await refresh(gateway, { ...client, ...first }, proof)).body
  t.type(tokens.access_token, 'string', 'the client registers, signs in and refreshes')

  await switchLamp(t, gateway, tokens.access_token)
  await visitPages(t, url, project)

  const stream = await openStream(t, gateway, tokens.access_token)
  await postForm(`${url}/revoke`, { ...proof, token: tokens.refresh_token })
  await stream.end()
  t.equal((await ask(gateway, tokens.access_token, request('ping'))).status, 401, 'revoking ends stream and token')

  const issued = [first, tokens].flatMap(({ access_token, refresh_token }) => [access_token, refresh_token])
  return [...issued, client.client_secret, grant.code, grant.code_verifier]
}

async function switchLamp(t, gateway, token) {
  for (const generation of generations) {
    const client = await connect(t, gateway, { generation, token })
    const call = async (name, args) => (await client.callTool({ name, arguments: args })).structuredContent
    const [lamp] = (await call('get_home', { name: 'Đèn bếp' })).devices
    const power = lamp.state.power === 'on' ? 'off' : 'on'
    const { results } = await call('control_home', { devices: [lamp.uuid], power })
    t.match(results, [{ status: 'confirmed', state: { power } }], `a client of ${generation} switches a lamp`)

    const panel = (await client.listTools()).tools.find(({ name }) => name === 'show_panel')
    const { contents } = await client.readResource({ uri: panel._meta.ui.resourceUri })
    t.ok(contents[0].text.startsWith('<!doctype html>'), 'and loads the panel')
    await client.close()
  }
}

async function visitPages(t, url, project) {
  const browser = new FormBrowser(url)
  for (const path of ['/', '/playground', '/account', '/docs']) {
    const { status, html } = await browser.open(url + path)
    const assets = [...html.matchAll(/(?:src|href)="([^"]*\/assets\/[^"]+)"/g)].map(([, asset]) => asset)
    const loaded = await Promise.all(assets.map(async (asset) => (await browser.open(asset)).status))
    t.ok(assets.length > 0 && [status, ...loaded].every((code) => code === 200), `${path} loads, with its assets`)
  }
  const form = await browser.open(`${url}/account`)
  const form_token = /name="form_token" value="([^"]+)"/.exec(form.html)![1]!
  const body = new URLSearchParams({ ...demoLogin, project, form_token })
  await browser.open(`${url}/account/sign-in`, { method: 'POST', body })
  t.match((await browser.open(`${url}/account`)).html, '/account/disconnect', 'the account page lists the connection')
}
