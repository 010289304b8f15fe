import { writeFileSync } from 'node:fs'
import t from 'tap'
import { demoProjects } from '../../src/demo/accounts.js'
import { startGateway } from '../support/gateway.js'
import { postForm, refresh, register, signIn } from '../support/sign-in.js'
import { BOTH_SCOPES, credentials, DAY, lastRefusal, MINUTE, movableClock, statusWith } from './support.js'

const gateway = await startGateway(t, { env: { IOT_API_TIMEOUT: '2000' } })
const { url, cloud } = gateway
const ENDED = { status: 400, body: { error: 'invalid_grant' } }
t.afterEach(() => cloud.reset())

async function renewed(tokens, fields = {}) {
  const { status, body } = await refresh(gateway, tokens, fields)
  if (status !== 200) throw new Error(`The refresh failed: ${JSON.stringify(body)}`)
  return { ...tokens, ...body }
}

t.test('each refresh gives new tokens, and refreshes at the cloud', async (t) => {
  cloud.quirks.rotateRefreshTokens = true
  let tokens = await signIn(gateway)
  for (let round = 0; round < 3; round++) {
    cloud.clearLog()
    const next = await renewed(tokens)
    t.not(next.refresh_token, tokens.refresh_token)
    t.equal(cloud.requests.filter(({ path }) => path.includes('accesstoken')).length, 1)
    t.equal(await statusWith(gateway, next.access_token), 200)
    tokens = next
  }
})

t.test('one token serves in parallel, and each token that it gave lives on', async (t) => {
  cloud.quirks.rotateRefreshTokens = true
  const advance = movableClock(t)
  const first = await signIn(gateway)
  const forks = await Promise.all([1, 2, 3, 4].map(() => renewed(first)))
  advance(MINUTE)
  forks.push(await renewed(first))
  advance(DAY)
  for (const fork of forks) t.equal((await refresh(gateway, fork)).status, 200)
})

t.test('the grace holds although a client has left a hundred tokens unused', async (t) => {
  const advance = movableClock(t)
  let tokens = await signIn(gateway)
  for (let hour = 0; hour < 11; hour++) {
    const forks = await Promise.all(Array.from({ length: 11 }, () => renewed(tokens)))
    tokens = forks[0]
    advance(60 * MINUTE)
  }
  for (const use of [1, 2, 3]) t.equal((await refresh(gateway, tokens)).status, 200, `use ${use}`)
})

t.test('a client that keeps its first token stays signed in, at a bounded cost', async (t) => {
  const advance = movableClock(t)
  const first = await signIn(gateway)
  let latest = first
  for (let hour = 0; hour < 110; hour++) {
    advance(60 * MINUTE)
    latest = await renewed(first)
  }
  t.equal(await statusWith(gateway, latest.access_token), 200)
  const { bearer, connections, store } = gateway.app
  const { connectionId } = bearer.verify(latest.access_token)
  const listed = () => store.members(connections.refreshTokenIndex(connectionId))
  t.equal((await listed()).length, 100)
  await connections.end(connectionId)
  t.same(await listed(), [])
})

t.test('once a successor has been used, reuse after the grace ends the connection', async (t) => {
  const advance = movableClock(t)
  const first = await signIn(gateway)
  const second = await renewed(first)
  advance(DAY)
  await renewed(second)
  advance(1.5 * MINUTE)
  await renewed(second)
  const latest = await renewed(first)
  advance(MINUTE)
  t.match(await refresh(gateway, first), ENDED, 'a use of either does not start the grace again')
  t.match(lastRefusal(gateway).reason, /already used/)
  t.equal(await statusWith(gateway, latest.access_token), 401)
  t.match(await refresh(gateway, latest), ENDED)
})

t.test('a successor that is kept gives its parent no second grace', async (t) => {
  const advance = movableClock(t)
  const first = await signIn(gateway)
  const kept = await renewed(first)
  await renewed(kept)
  advance(DAY)
  await renewed(kept)
  t.match(await refresh(gateway, first), ENDED)
})

t.test('a store that fails during a use in the grace does not make the token good again', async (t) => {
  const advance = movableClock(t)
  const first = await signIn(gateway)
  await renewed(await renewed(first))
  const removals = t.capture(gateway.app.store, 'removeMember', () => Promise.reject(new Error('The store is away')))
  await refresh(gateway, first)
  removals.restore()
  advance(DAY)
  t.match(await refresh(gateway, first), ENDED)
})

t.test('reuse is caught on each fork, and for a grandparent', async (t) => {
  const advance = movableClock(t)
  for (const reused of ['first', 'left', 'right']) {
    const first = await signIn(gateway)
    const [left, right] = [await renewed(first), await renewed(first)]
    const latest = await renewed(await renewed(left))
    await renewed(await renewed(right))
    advance(3 * MINUTE)
    t.match(await refresh(gateway, { first, left, right }[reused]), ENDED, reused)
    t.match(await refresh(gateway, latest), ENDED)
  }
})

t.test('reuse is noticed however old the token is', async (t) => {
  const advance = movableClock(t)
  const first = await signIn(gateway)
  let latest = first
  for (let round = 0; round < 3; round++) {
    advance(80 * DAY)
    latest = await renewed(latest)
  }
  t.match(await refresh(gateway, first), ENDED)
  t.match(await refresh(gateway, latest), ENDED)
})

t.test("an altered token, or another client's, is refused and ends nothing", async (t) => {
  const tokens = await signIn(gateway)
  const { refresh_token: token } = tokens
  t.match(await refresh(gateway, { ...tokens, refresh_token: token.slice(8) + token.slice(0, 8) }), ENDED)
  t.match(await refresh(gateway, { ...tokens, client_id: (await register(gateway)).body.client_id }), ENDED)
  t.equal((await refresh(gateway, tokens)).status, 200)
})

t.test('the scope at refresh is intersected with what was granted', async (t) => {
  const tokens = await signIn(gateway)
  t.equal((await renewed(tokens, { scope: `${BOTH_SCOPES} offline_access openid` })).scope, BOTH_SCOPES)
  t.equal((await renewed(tokens, { scope: 'offline_access' })).scope, BOTH_SCOPES)
  for (const scope of [
    ` ${BOTH_SCOPES} `,
    BOTH_SCOPES.replace(' ', '  '),
    BOTH_SCOPES.replace(' ', ','),
    ' ',
    'thiết bị',
  ])
    t.equal((await renewed(tokens, { scope })).scope, BOTH_SCOPES, `"${scope}"`)
  const narrowed = await renewed(tokens, { scope: 'mcp.tools.read' })
  t.equal(narrowed.scope, 'mcp.tools.read')
  t.equal((await renewed(narrowed)).scope, BOTH_SCOPES)

  const reader = await signIn(gateway, { params: { scope: 'mcp.tools.read' } })
  for (const scope of [BOTH_SCOPES, 'mcp.tools.write'])
    t.equal((await renewed(reader, { scope })).scope, 'mcp.tools.read')
})

t.test('a connection in use lives on, and 90 idle days end it', async (t) => {
  const advance = movableClock(t)
  let tokens = await signIn(gateway)
  for (let round = 0; round < 5; round++) {
    advance(89 * DAY)
    tokens = await renewed(tokens)
  }
  t.equal(await statusWith(gateway, tokens.access_token), 200)
  advance(91 * DAY)
  t.match(await refresh(gateway, tokens), ENDED)
})

for (const [change, reason] of [
  [{ disabled: true }, 'the user is disabled'],
  [{ password: 'changed' }, 'the cloud refused the user'],
] as const) {
  t.test(`the connection ends when ${reason}`, async (t) => {
    const user = cloud.addUser()
    const tokens = await signIn(gateway, { login: credentials(user) })
    Object.assign(user, change)
    t.match(await refresh(gateway, tokens), ENDED)
    t.match(lastRefusal(gateway).reason, reason)
    t.equal(await statusWith(gateway, tokens.access_token), 401)
  })
}

t.test('a cloud that fails or rejects the key gives a 503, and the token stays good', async (t) => {
  const advance = movableClock(t)
  cloud.quirks.rotateRefreshTokens = true
  let tokens = await signIn(gateway)
  const faults = ['reset', '500', '429', 'html', 'hang', 'key-rejected'].map((kind) => [kind, {}])
  for (const [kind, options] of [...faults, ['500', { path: '/user' }]] as any) {
    const stop = cloud.fail(kind, options)
    const answer = await refresh(gateway, tokens)
    stop()
    t.match(answer, { status: 503, body: { error: 'temporarily_unavailable' } }, kind)
    t.ok(answer.headers.get('retry-after'))
    t.equal(await statusWith(gateway, tokens.access_token), 200)
    advance(5 * MINUTE)
    tokens = await renewed(tokens)
  }
})

t.test("a proxy's refusal gives a 503, whether it stands before all of the cloud or only its sign-in", async (t) => {
  const tokens = await signIn(gateway)
  const json = '{"message":"Not Found"}'
  const anywhere = [
    [404, '404 page not found'],
    [404, json],
    [404, ''],
    [403, 'RBAC: access denied'],
    [400, 'Bad Request'],
    [407, ''],
    [410, json],
    [421, ''],
    [451, json],
  ]
  const faults = [
    ...anywhere.flatMap(([status, text]) => ['/', '/authen'].map((path) => ({ status, text, path }))),
    ...[400, 401, 403].map((status) => ({ status, text: '{"message":"Blocked"}' })),
  ]
  for (const fault of faults) {
    const stop = cloud.fail('proxy', fault)
    t.match(
      await refresh(gateway, tokens),
      { status: 503, body: { error: 'temporarily_unavailable' } },
      JSON.stringify(fault),
    )
    stop()
  }
  t.equal((await refresh(gateway, tokens)).status, 200)
})

t.test('the connection ends however the cloud words its refusal of a token', async (t) => {
  for (const [status, text] of [
    [400, '{"message":"TOKEN_EXPIRED"}'],
    [401, 'Unauthorized'],
    [401, ''],
    [403, '{}'],
  ]) {
    const tokens = await signIn(gateway)
    cloud.fail('proxy', { status, text, path: '/authen', times: 1 })
    t.match(await refresh(gateway, tokens), ENDED, `${status} ${text}`)
  }
})

t.test('an expired access token still revokes its connection, but a forged one does not', async (t) => {
  const advance = movableClock(t)
  const tokens = await signIn(gateway)
  const revoke = (token, client_id = tokens.client_id) => postForm(`${url}/revoke`, { client_id, token })
  advance(DAY)
  await revoke(tokens.access_token.replace(/[^.]+$/, 'A'.repeat(86)))
  await revoke(tokens.access_token, (await register(gateway)).body.client_id)
  const latest = await renewed(tokens)
  t.equal((await revoke(tokens.access_token)).status, 200)
  t.match(await refresh(gateway, latest), ENDED)
})

t.test('revoking either token ends the connection, for its own client only', async (t) => {
  const stranger = (await register(gateway)).body.client_id
  for (const kind of ['access_token', 'refresh_token']) {
    const tokens = await signIn(gateway)
    const revoke = (client_id) => postForm(`${url}/revoke`, { client_id, token: tokens[kind] })
    t.equal((await revoke('unknown')).status, 401)
    t.equal((await revoke(stranger)).status, 200)
    t.equal(await statusWith(gateway, tokens.access_token), 200)

    t.equal((await revoke(tokens.client_id)).status, 200, kind)
    t.equal(await statusWith(gateway, tokens.access_token), 401)
    t.match(await refresh(gateway, tokens), ENDED)
    t.equal((await revoke(tokens.client_id)).status, 200, 'again')
  }
})

t.test('connections follow a project when it gains an alias, and end when it is removed', async (t) => {
  const own = await startGateway(t, { cloud })
  const configure = (projects) => {
    writeFileSync(own.env.PROJECTS_FILE, JSON.stringify(projects))
    own.app.projects.reload()
  }
  configure({ other: demoProjects.other })
  const resource = `${own.url}/mcp/${demoProjects.demo.apiKey}`
  const tokens = await signIn(own, { params: { resource } })

  configure({ acme: demoProjects.demo })
  const { body } = await refresh(own, tokens, { resource })
  t.equal(await statusWith(own, body.access_token, '/mcp/acme'), 200)
  t.equal((await own.app.connections.list('acme', cloud.users.demo.userId)).length, 1)

  configure({ other: demoProjects.other })
  t.equal(await statusWith(own, body.access_token), 401)
  t.match(await refresh(own, { ...tokens, ...body }, { resource }), ENDED)
})
