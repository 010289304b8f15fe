// Run once for each new format version: `npx tsx test/store/write-fixture.ts`. With a name from `uses`, it adds a fixture
// of further kinds of record to the present version. An existing fixture is never rewritten.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { demoProjects, demoUsers } from '../../src/demo/accounts.js'
import { FORMAT_VERSION } from '../../src/store/format.js'
import { HOURLY, makePast, moveRecordersIn } from '../history/kept-past.js'
import { startPushService } from '../notices/push-service.js'
import { makePlans, makeRoutines, moveGardenersIn, movePlannersIn } from '../schedules/plans.js'
import { controlClock } from '../support/clock.js'
import { ask } from '../support/journey.js'
import { openSession, request } from '../support/mcp.js'
import { redisCommand, startRedis } from '../support/redis.js'
import { postForm, refresh, register, signIn } from '../support/sign-in.js'
import { fixtureFolder, startOnFixture } from './fixture.js'

const uses = { signIns, schedules, history, routines }
const [, , name] = process.argv
const use = uses[name ?? 'signIns']
const folder = fixtureFolder(name ? `${FORMAT_VERSION}-${name}` : FORMAT_VERSION)
mkdirSync(folder)
const pushService = use === history ? await startPushService(t) : undefined
const settings = pushService && { ...pushService.env, ...HOURLY }
const save = (name, content) => writeFileSync(join(folder, name), `${JSON.stringify(content, null, 2)}\n`)

/** Uses the gateway as clients do, and gives what they are left holding. */
async function signIns(t, gateway) {
  const metadata = { client_name: 'Trợ lý', token_endpoint_auth_method: 'client_secret_post' }
  const { client_id, client_secret } = (await register(gateway, metadata)).body
  const login = { allow_unlock: true }
  const first = await signIn(gateway, {
    ...gateway.flow('default'),
    clientId: client_id,
    login,
    token: { client_secret },
  })
  const { access_token, refresh_token } = (await refresh(gateway, first, { client_secret })).body

  const { email } = demoUsers.otherProject
  const byKey = await signIn(gateway, { ...gateway.flow(demoProjects.other.apiKey), login: { email, read_only: true } })
  const revoked = await signIn(gateway, gateway.flow('default'))
  await postForm(`${gateway.url}/revoke`, { client_id: revoked.client_id, token: revoked.refresh_token })

  const [sessionId, deletedSessionId] = [
    await openSession(gateway, access_token),
    await openSession(gateway, access_token),
  ]
  const uri = `iot://device/${gateway.cloud.users.demo.device('Đèn trần').uuid}/state`
  await ask(gateway, access_token, request('resources/subscribe', { uri }), sessionId)
  const headers = { authorization: `Bearer ${access_token}`, 'mcp-session-id': deletedSessionId }
  await fetch(`${gateway.url}/mcp`, { method: 'DELETE', headers })
  const { kid: nextKeyId } = await gateway.app.signingKeys.rotate()

  const tokens = { client_id, client_secret, access_token, refresh_token, spent: first.refresh_token }
  return { writtenAt: Date.now(), tokens, byKey, revoked, sessionId, deletedSessionId, nextKeyId }
}

async function schedules(t, gateway) {
  const token = await makePlans(t, gateway, movePlannersIn(gateway.cloud), 'default')
  return { writtenAt: Date.now(), token }
}

async function routines(t, gateway) {
  const held = await makeRoutines(t, gateway, moveGardenersIn(gateway.cloud), 'default')
  return { writtenAt: Date.now(), ...held }
}

function history(t, gateway) {
  return makePast(gateway, moveRecordersIn(t, gateway), pushService, controlClock(t))
}

/** As commands, since a snapshot's lifetimes would run out by the Redis server's own clock. */
async function commandsFor(redis, key) {
  const send = (...command) => redisCommand(redis, ...(command as [string]))
  const lifetime = await send('PTTL', key)
  const writes = {
    string: async () => ['SET', key, await send('GET', key)],
    zset: async () => ['ZADD', key, ...(await send('ZRANGE', key, 0, -1, 'WITHSCORES')).reverse()],
    list: async () => ['RPUSH', key, ...(await send('LRANGE', key, 0, -1))],
    hash: async () => ['HSET', key, ...(await send('HGETALL', key))],
  }
  const type = await send('TYPE', key)
  // Nothing reads the queue's stream of events.
  if (type === 'stream') return []
  // It has expired since it was listed.
  if (type === 'none') return []
  const write = await writes[type]()
  return lifetime > 0 ? [write, ['PEXPIRE', key, lifetime]] : [write]
}

await t.test('the embedded store', async (t) => {
  const gateway = await startOnFixture(t, settings)
  save('embedded-clients.json', await use(t, gateway))
  await gateway.app.close()
  copyFileSync(join(gateway.env.DATA_DIR, 'store.mdb'), join(folder, 'store.mdb'))
})

await t.test('Redis', async (t) => {
  const redis = await startRedis(t)
  const gateway = await startOnFixture(t, { ...settings, REDIS_URL: redis.url })
  save('redis-clients.json', await use(t, gateway))
  await gateway.app.close()
  const keys = (await redisCommand(redis, 'KEYS', '*')).sort()
  save('redis-commands.json', (await Promise.all(keys.map((key) => commandsFor(redis, key)))).flat())
})
