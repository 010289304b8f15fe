import { exportJWK, generateKeyPair } from 'jose'
import * as oauth from 'openid-client'
import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { request } from '../support/mcp.js'
import { REDIRECT_URI, walkLogin } from '../support/sign-in.js'

const gateway = await startGateway(t)
const mounted = await startGateway(t, { cloud: gateway.cloud, options: { prefix: '/home' } })
const { privateKey, publicKey } = await generateKeyPair('RS256')
const jwks = { keys: [await exportJWK(publicKey)] } as any

const cases = [
  { method: 'none', authentication: oauth.None(), discovery: 'oauth2' },
  { method: 'client_secret_basic', authentication: oauth.ClientSecretBasic(), discovery: 'oidc' },
  { method: 'client_secret_post', authentication: oauth.ClientSecretPost(), discovery: 'oauth2' },
  { method: 'private_key_jwt', authentication: oauth.PrivateKeyJwt(privateKey), discovery: 'oidc', metadata: { jwks } },
  { method: 'none', authentication: oauth.None(), discovery: 'oauth2', issuer: mounted.url },
  { method: 'none', authentication: oauth.None(), discovery: 'oidc', issuer: mounted.url },
]

function registerClient({ method, authentication, discovery, metadata = {}, issuer = gateway.url }: any) {
  return oauth.dynamicClientRegistration(
    new URL(issuer),
    { redirect_uris: [REDIRECT_URI], token_endpoint_auth_method: method, ...metadata },
    authentication,
    { algorithm: discovery, execute: [oauth.allowInsecureRequests] },
  )
}

const resourceOf = (client) => `${client.serverMetadata().issuer}/mcp/demo`

/** The library checks `state`, `iss` and the form of each answer. */
async function signIn(client, { scope = 'mcp.tools.read mcp.tools.write', login = {} } = {}) {
  const pkceCodeVerifier = oauth.randomPKCECodeVerifier()
  const expectedState = oauth.randomState()
  const resource = resourceOf(client)
  const url = oauth.buildAuthorizationUrl(client, {
    redirect_uri: REDIRECT_URI,
    scope,
    resource,
    state: expectedState,
    code_challenge: await oauth.calculatePKCECodeChallenge(pkceCodeVerifier),
    code_challenge_method: 'S256',
  })
  return oauth.authorizationCodeGrant(
    client,
    await walkLogin(url, login),
    { pkceCodeVerifier, expectedState },
    { resource },
  )
}

async function callTool(client, { access_token }, name, args = {}) {
  const body = JSON.stringify(request('tools/call', { name, arguments: args }))
  const headers = new Headers({ 'content-type': 'application/json' })
  const url = new URL(resourceOf(client))
  return (await oauth.fetchProtectedResource(client, access_token, url, 'POST', body, headers)).text()
}

const challenge = (parameters) => ({
  code: 'OAUTH_WWW_AUTHENTICATE_CHALLENGE',
  cause: [{ scheme: 'bearer', parameters }],
})

for (const options of cases) {
  const where = options.issuer ? ' under a route prefix' : ''
  t.test(`${options.method} with ${options.discovery} discovery${where}: sign-in, call, refresh, revoke`, async (t) => {
    const client = await registerClient(options)
    const first = await signIn(client)
    t.match(await callTool(client, first, 'list_devices'), 'Đèn cây')

    const second = await oauth.refreshTokenGrant(client, first.refresh_token!)
    t.not(second.access_token, first.access_token)
    t.match(await callTool(client, second, 'list_devices'), 'Đèn cây')

    await oauth.tokenRevocation(client, second.refresh_token!)
    await t.rejects(callTool(client, second, 'list_devices'), challenge({ error: 'invalid_token' }))
    await t.rejects(oauth.refreshTokenGrant(client, second.refresh_token!), { error: 'invalid_grant' })
  })
}

t.test('it understands a denied sign-in, and the challenge for a missing scope', async (t) => {
  const client = await registerClient(cases[0])
  await t.rejects(signIn(client, { login: { decision: 'deny' } }), { error: 'access_denied' })

  const tokens = await signIn(client, { scope: 'mcp.tools.read' })
  await t.rejects(
    callTool(client, tokens, 'control_home', { devices: ['Đèn cây'], power: 'on' }),
    challenge({ error: 'insufficient_scope', scope: /mcp\.tools\.write/ }),
  )
})
