import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { SECRET_KEY, startCloud, startGateway } from '../support/gateway.js'
import { ask } from '../support/journey.js'
import { openSession, request } from '../support/mcp.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'

const NEXT_KEY = 'the-next-secret-key-for-tests-0123456789'
const cloud = await startCloud(t)

async function signedIn(gateway) {
  const tokens = await signIn(gateway)
  return { tokens, sessionId: await openSession(gateway, tokens.access_token) }
}

async function expectSignedIn(t, gateway, { tokens, sessionId }, title) {
  const ping = await ask(gateway, tokens.access_token, request('ping'), sessionId)
  const renewal = await refresh(gateway, tokens)
  Object.assign(tokens, renewal.body)
  t.same([ping.status, renewal.status], [200, 200], title)
}

t.test('a single gateway moves from its generated secret to a new SECRET_KEY, and signs nobody out', async (t) => {
  const before = await startGateway(t, { cloud, env: { SECRET_KEY: '' } })
  const client = await signedIn(before)
  await before.app.close()
  const { BASE_URL, DATA_DIR } = before.env
  const env = { BASE_URL, DATA_DIR, SECRET_KEY: NEXT_KEY }

  const SECRET_KEY_PREVIOUS = readFileSync(join(DATA_DIR, 'secret-key'), 'utf8')
  const during = await startGateway(t, { cloud, env: { ...env, SECRET_KEY_PREVIOUS } })
  await expectSignedIn(t, during, client, 'with both keys')
  await during.app.close()
  await expectSignedIn(t, await startGateway(t, { cloud, env }), client, 'with the new key alone')
})

t.test('replicas take a new SECRET_KEY one by one, and sign nobody out', needsRedis, async (t) => {
  const redis = await startRedis(t)
  const old = await startGateway(t, { cloud, env: { REDIS_URL: redis.url } })
  const start = (keys) => startGateway(t, { cloud, env: { BASE_URL: old.url, REDIS_URL: redis.url, ...keys } })
  const early = await signedIn(old)

  const next = await start({ SECRET_KEY: NEXT_KEY, SECRET_KEY_PREVIOUS: SECRET_KEY })
  // What each replica does twice a minute.
  await old.app.keyring.reload()
  const late = await signedIn(old)
  for (const client of [early, late]) {
    for (const replica of [next, old]) await expectSignedIn(t, replica, client, 'old and new replicas side by side')
  }

  await redisCommand(redis, 'DEL', 'keyring')
  await old.app.keyring.reload()
  await t.rejects(start({ SECRET_KEY }), /does not fit this store/, 'an old replica never brings the old key back')
  const last = await start({ SECRET_KEY: NEXT_KEY })
  for (const client of [early, late]) await expectSignedIn(t, last, client, 'with the new key alone')
})
