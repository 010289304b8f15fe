import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { createServer } from 'node:tls'
import { Queue, Worker } from 'bullmq'
import t from 'tap'
import { packagePath } from '../../src/base/package.js'
import { loadSettings } from '../../src/settings/load.js'
import { redisAddress } from '../../src/store/redis-connection.js'
import { ACL_RULES } from '../../src/store/redis-checks.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud, startGateway, temporaryFolder } from '../support/gateway.js'
import { journey } from '../support/journey.js'
import { operate } from '../support/operator.js'
import { freePort } from '../support/ports.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'

function certificateFor(t, names) {
  const folder = temporaryFolder(t)
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')]
  const subject = ['-subj', '/CN=localhost', '-addext', `subjectAltName=${names}`]
  const newKey = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', key]
  execFileSync('openssl', ['req', '-x509', ...newKey, ...subject, '-out', cert], { stdio: 'ignore' })
  return { key, cert }
}

t.test('a Redis that is set up wrongly', needsRedis, async (t) => {
  const cloud = await startCloud(t)
  const redis = await startRedis(t)
  const start = (REDIS_URL) => startGateway(t, { cloud, env: { REDIS_URL } })
  const refusal = (message) => ({ name: 'SetupError', message })
  async function userWith(rules) {
    await redisCommand(redis, 'ACL', 'SETUSER', 'gateway', 'reset', 'on', '>password', ...rules.split(' '))
    return `redis://gateway:password@127.0.0.1:${redis.port}`
  }

  await t.test('a cluster, and a Redis without scripting, stop the start', async (t) => {
    const cluster = await startRedis(t, { args: ['--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`] })
    await t.rejects(start(cluster.url), refusal(/This is a Redis Cluster/))
    const noScripts = await startRedis(t, { args: ['--rename-command', 'EVAL', ''] })
    await t.rejects(start(noScripts.url), refusal(/Lua scripts/))
  })

  await t.test('an ACL that is too narrow stops the start, and is told the rules', async (t) => {
    const cases = [
      ['~* resetchannels +@all', /pub\/sub channels/],
      ['~* &* +@all -publish', /pub\/sub channels/],
      ['~* &* +@all -@scripting', /Lua scripts/],
      ['~* &* +@all -evalsha', /Lua scripts/],
      ['~* &* +@all -@blocking', /blocking commands of its job queue/],
      ['~* &* +@all -@stream', /its job queue/],
      ['~* &* +@all -@list', /its job queue/],
      ['~* &* +@all -time', /its TIME/],
      ['~oauth:* ~mcp:* ~keyring &* +@all', /all its keys/],
    ] as const
    for (const [rules, cause] of cases) {
      const { name, message } = await start(await userWith(rules)).catch((error) => error)
      t.match({ name, message }, refusal(cause), rules)
      t.ok(message.endsWith(ACL_RULES))
    }
    await t.rejects(start(await userWith('~* &* +@all -set')), refusal(/^The store cannot be used: NOPERM/))
  })

  await t.test('the documented ACL is enough for a journey, the commands and a queue', async (t) => {
    t.match(readFileSync(packagePath('docs/storage.md'), 'utf8'), ACL_RULES)
    const gateway = await start(await userWith(ACL_RULES))
    await redisCommand(redis, 'ACL', 'LOG', 'RESET')
    await journey(t, gateway)
    t.has(await operate(t, gateway.env, ['user', 'erase', cloud.users.demo.email, '--yes']), { code: 0 })

    const options = { connection: { url: gateway.env.REDIS_URL }, prefix: 'schedules' }
    const [queue, worker] = [new Queue('trial', options), new Worker('trial', async () => 'ran', options)]
    const completed = once(worker, 'completed')
    await queue.add('later', {}, { delay: 50 })
    t.equal((await completed)[1], 'ran')
    await Promise.all([queue.close(), worker.close()])
    t.same(await redisCommand(redis, 'ACL', 'LOG'), [], 'nothing was refused')
    t.notMatch(JSON.stringify(gateway.logs), /maxmemory-policy|persistence/)
  })

  await t.test('the start and doctor warn of a Redis without persistence', async (t) => {
    const gateway = await start((await startRedis(t, { args: ['--appendonly', 'no'] })).url)
    const warning = /without persistence.*end of a timer/s
    t.match(gateway.logs.map(({ msg }) => msg).join(), warning)
    t.match((await operate(t, gateway.env, ['doctor', '--json'])).stdout, warning)
  })

  await t.test('/ready fails while the worker cannot take jobs', async (t) => {
    const gateway = await start(await userWith(ACL_RULES))
    const hasStatus = (status) => async () => (await fetch(`${gateway.url}/ready`)).status === status
    await redisCommand(redis, 'ACL', 'SETUSER', 'gateway', '-@list')
    t.ok(await eventually('not ready', hasStatus(503)))
    await redisCommand(redis, 'ACL', 'SETUSER', 'gateway', '+@list')
    t.ok(await eventually('ready again', hasStatus(200)))
  })

  await t.test('with Sentinels, the TLS, user and database of REDIS_URL hold', async (t) => {
    const { key, cert } = certificateFor(t, 'DNS:localhost,IP:127.0.0.1')
    const [masterPort, sentinelPort] = [await freePort(), await freePort()]
    const tls = ['--tls-cert-file', cert, '--tls-key-file', key, '--tls-ca-cert-file', cert, '--tls-auth-clients', 'no']
    const master = await startRedis(t, { args: [...tls, '--tls-port', `${masterPort}`] })
    await redisCommand(master, 'ACL', 'SETUSER', 'gateway', 'on', '>pass/word', ...ACL_RULES.split(' '))
    const configFile = join(temporaryFolder(t), 'sentinel.conf')
    writeFileSync(configFile, `sentinel monitor home 127.0.0.1 ${masterPort} 1\n`)
    const args = ['--sentinel', ...tls, '--tls-port', `${sentinelPort}`, '--tls-replication', 'yes']
    await startRedis(t, { configFile, args })

    const REDIS_URL = 'rediss://gateway:pass%2Fword@localhost/3'
    const sentinels = { REDIS_SENTINELS: `127.0.0.1:${sentinelPort}`, REDIS_SENTINEL_NAME: 'home' }
    await spawnGateway(t, await gatewayEnv(t, cloud, { REDIS_URL, ...sentinels, NODE_EXTRA_CA_CERTS: cert }))
    const clients = (await redisCommand(master, 'CLIENT', 'LIST')).split('\n')
    const ours = clients.filter((client) => client.includes('user=gateway'))
    t.equal(ours.filter((client) => client.includes(`:${masterPort} `) && client.includes(' db=3 ')).length, 3)
  })

  await t.test('any eviction policy gets a warning', async (t) => {
    for (const policy of ['allkeys-lru', 'volatile-ttl']) {
      await redisCommand(redis, 'CONFIG', 'SET', 'maxmemory-policy', policy)
      const warnings = (await start(redis.url)).logs.filter(({ level }) => level === 40).map(({ msg }) => msg)
      t.match(
        warnings.join(),
        new RegExp(`maxmemory-policy ${policy}.*end of a timer.*Set maxmemory-policy to noeviction`),
      )
    }
  })

  await t.test('rediss:// sends the server name, without which a managed service hangs up', async (t) => {
    const { key, cert } = certificateFor(t, 'DNS:localhost')
    const router = createServer({ key: readFileSync(key!), cert: readFileSync(cert!) }, (socket) => {
      if ((socket as any).servername !== 'localhost') return void socket.destroy()
      const upstream = connect(redis.port, '127.0.0.1').on('error', () => socket.destroy())
      socket
        .on('error', () => upstream.destroy())
        .pipe(upstream)
        .pipe(socket)
    })
    await once(router.listen(0, '127.0.0.1'), 'listening')
    t.teardown(() => void router.close())

    const REDIS_URL = `rediss://localhost:${(router.address() as any).port}`
    const env = await gatewayEnv(t, cloud, { REDIS_URL, REDIS_TRANSPORT_URL: REDIS_URL, NODE_EXTRA_CA_CERTS: cert })
    await journey(t, await spawnGateway(t, env))

    const tlsFor = (url) => redisAddress(loadSettings({ env: { REDIS_URL: url } })).options.tls
    t.same(['rediss://:a@redis.example.com', 'rediss://10.0.0.1', 'rediss://[::1]', 'redis://host'].map(tlsFor), [
      { servername: 'redis.example.com' },
      ...[{}, {}, undefined],
    ])
  })
})
