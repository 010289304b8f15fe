import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { startCloud, temporaryFolder } from '../support/gateway.js'
import { ask } from '../support/journey.js'
import { request } from '../support/mcp.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { refresh } from '../support/sign-in.js'
import { spawnReplicas } from './cluster.js'
import { expectFullService, signedInClient } from './outage.js'

t.test('two replicas behind Redis Sentinel', needsRedis, async (t) => {
  const quickSync = ['--repl-diskless-sync-delay', '0']
  const first = await startRedis(t, { args: quickSync })
  const second = await startRedis(t, { args: [...quickSync, '--replicaof', '127.0.0.1', `${first.port}`] })
  await eventually('replication', async () => /state=online/.test(await redisCommand(first, 'INFO', 'replication')))

  const configFile = join(temporaryFolder(t), 'sentinel.conf')
  const rules = [
    `monitor home 127.0.0.1 ${first.port} 1`,
    'down-after-milliseconds home 2500',
    'failover-timeout home 5000',
  ]
  writeFileSync(configFile, rules.map((rule) => `sentinel ${rule}\n`).join(''))
  const [sentinel, cloud] = await Promise.all([startRedis(t, { configFile, args: ['--sentinel'] }), startCloud(t)])
  const env = { REDIS_SENTINELS: `127.0.0.1:${sentinel.port}`, REDIS_SENTINEL_NAME: 'home' }
  const [a, b] = await spawnReplicas(t, 2, cloud, env)

  /** Keeps a client busy until both replicas serve it from `next`. Gives the statuses that it saw. */
  async function failOver(client, next, breakMaster) {
    const seen = new Set<number>()
    const round = async () => {
      const promoted = (await redisCommand(next, 'ROLE'))[0] === 'master'
      const pings = [a, b].map((replica) => ask(replica, client.tokens.access_token, request('ping')))
      const answers = await Promise.all([...pings, refresh(a, client.tokens)])
      for (const { status } of answers) seen.add(status)
      if (answers[2].status === 200) Object.assign(client.tokens, answers[2].body)
      await sleep(100)
      return promoted && answers.every(({ status }) => status === 200)
    }
    await breakMaster()
    await eventually('the failover', round, 60_000)
    return [...seen].sort()
  }

  // Replication is asynchronous, so the master fails only once its replica has all that it has.
  async function replicated(master) {
    const offsets = /slave0:.*state=online,offset=(\d+)/
    const target = Number((await redisCommand(master, 'ROLE'))[1])
    const caughtUp = async () => Number(offsets.exec(await redisCommand(master, 'INFO', 'replication'))?.[1]) >= target
    await eventually('the replica to catch up', caughtUp, 60_000)
  }

  await t.test('the master hangs', async (t) => {
    const client = await signedInClient(t, cloud, a, b)
    await replicated(first)
    t.same(await failOver(client, second, first.freeze), [200, 503])
    await expectFullService(t, client, a, b)
  })

  await t.test('the next master dies, and the first takes over again', async (t) => {
    first.thaw()
    // Sentinel would do the same, after a wait of its own.
    await redisCommand(first, 'REPLICAOF', '127.0.0.1', second.port)
    const client = await signedInClient(t, cloud, a, b)
    await replicated(second)
    t.same(await failOver(client, first, second.stop), [200, 503])
    await expectFullService(t, client, a, b)
  })
})
