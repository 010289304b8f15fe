import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'
import { statusWith } from './support.js'

const trueNow = Date.now

/** Does `work` as a replica whose own clock is 400 s ahead of Redis's. */
async function withFastClock(work) {
  Date.now = () => trueNow() + 400_000
  try {
    return await work()
  } finally {
    Date.now = trueNow
  }
}

t.test('a replica whose clock is ahead goes by Redis’s time', needsRedis, async (t) => {
  const gateway = await startGateway(t, { env: { REDIS_URL: (await startRedis(t)).url } })
  const refreshed = async (session) => ({ ...session, ...(await refresh(gateway, session)).body })

  await t.test('it stores no time that lies in the future', async (t) => {
    const first = await signIn(gateway)
    await withFastClock(() => refreshed(first))
    const { connectionId } = gateway.app.bearer.claimsOf(first.access_token)
    const { renewedAt = Infinity, keptAt = Infinity } = (await gateway.app.connections.find(connectionId))!
    t.ok(Math.max(renewedAt, keptAt) < trueNow() + 5000)
  })

  await t.test('it allows a replaced refresh token its grace time', async (t) => {
    const first = await signIn(gateway)
    const third = await refreshed(await refreshed(first))
    t.equal((await withFastClock(() => refresh(gateway, first))).status, 200)
    t.equal(await statusWith(gateway, third.access_token), 200)
  })
})
