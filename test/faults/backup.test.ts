import { execFileSync } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { packagePath } from '../../src/base/package.js'
import { statusWith } from '../oauth/support.js'
import { eventually } from '../support/eventually.js'
import { startCloud, startGateway, temporaryFolder } from '../support/gateway.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'

const cloud = await startCloud(t)
const configFile = packagePath('deploy/redis.conf')

async function expectRestored(t, { url }, env, tokens) {
  const gateway = await startGateway(t, { cloud, env: { BASE_URL: url, ...env } })
  t.equal(await statusWith(gateway, tokens.access_token), 200)
  t.equal((await refresh(gateway, tokens)).status, 200)
}

t.test('a copy of DATA_DIR restores the embedded store, with its generated secret', async (t) => {
  const gateway = await startGateway(t, { cloud, env: { SECRET_KEY: '' } })
  const tokens = await signIn(gateway)
  await gateway.app.close()
  const DATA_DIR = temporaryFolder(t)
  cpSync(gateway.env.DATA_DIR, DATA_DIR, { recursive: true })
  await expectRestored(t, gateway, { DATA_DIR, SECRET_KEY: '' }, tokens)
})

t.test('a snapshot of a running Redis restores by the steps in docs/storage.md', needsRedis, async (t) => {
  const lost = await startRedis(t, { configFile, args: ['--repl-diskless-sync-delay', '0'] })
  const gateway = await startGateway(t, { cloud, env: { REDIS_URL: lost.url } })
  const tokens = await signIn(gateway)
  const dir = temporaryFolder(t)
  execFileSync('redis-cli', ['-p', `${lost.port}`, '--rdb', join(dir, 'dump.rdb')], { stdio: 'ignore' })

  const loading = await startRedis(t, { configFile, dir, args: ['--appendonly', 'no'] })
  await redisCommand(loading, 'CONFIG', 'SET', 'appendonly', 'yes')
  const rewritten = /aof_rewrite_in_progress:0\s+aof_rewrite_scheduled:0/
  await eventually('the rewrite', async () => rewritten.test(await redisCommand(loading, 'INFO', 'persistence')))
  await loading.stop()

  const restored = await startRedis(t, { configFile, dir })
  await expectRestored(t, gateway, { REDIS_URL: restored.url }, tokens)
})
