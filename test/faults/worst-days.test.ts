import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { openSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud, temporaryFolder } from '../support/gateway.js'
import { ask, callTool } from '../support/journey.js'
import { request, tokenFor } from '../support/mcp.js'
import { findProgram, needs } from '../support/prerequisites.js'
import { COMMAND, ENV, NODE_ARGS, PLAIN_NODE, spawnGateway } from '../support/process.js'

const METRICS_TOKEN = 'a-token-for-the-scraper'
const cloud = await startCloud(t)

async function lostLines({ url }) {
  const response = await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${METRICS_TOKEN}` } })
  return Number(/^iot_mcp_log_lines_lost_total (\d+)/m.exec(await response.text())![1])
}

/** To the process, a limit on the size of its files is a disk that has that much room. */
const limitFiles = ({ pid }, bytes) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`])

t.test('a full disk', needs('prlimit', findProgram('prlimit')), async (t) => {
  const env = await gatewayEnv(t, cloud, { METRICS_TOKEN, LOG_LEVEL: 'info' })
  const log = join(temporaryFolder(t), 'gateway.log')
  const child = spawn(ENV, [...PLAIN_NODE, ...COMMAND], { env, stdio: ['ignore', openSync(log, 'a'), 'ignore'] })
  t.teardown(() => child.kill('SIGKILL'))
  const gateway = { url: env.BASE_URL }
  const logged = (text) => eventually(text, () => readFileSync(log, 'utf8').includes(text), 90_000)
  const readiness = async () => (await fetch(`${gateway.url}/ready`)).status
  await logged('"ready"')
  const token = await tokenFor(gateway)
  const read = async () => (await ask(gateway, token, callTool('list_locations'))).status
  await logged('"login"')

  await t.test('under the log loses lines, counts them, and says so afterwards', async (t) => {
    limitFiles(child, statSync(log).size + 20)
    t.same([await read(), await read(), await read()], [200, 200, 200])
    t.equal(await lostLines(gateway), 3)
    limitFiles(child, 'unlimited')
    await read()
    await logged('"lines":3,"msg":"log lines were lost"')
    const torn = readFileSync(log, 'utf8')
      .split('\n')
      .filter((line) => line && !/^{"level":\d+,"time":\d+,"pid".*}$/.test(line))
    t.same(
      torn.map(({ length }) => length),
      [20],
      'half a line spoils no other',
    )
  })

  await t.test('under the embedded store turns /ready to 503, until there is room', async (t) => {
    t.equal(await readiness(), 200)
    limitFiles(child, statSync(join(env.DATA_DIR, 'store.mdb')).size)
    let isFull = false
    for (let count = 0; count < 1000 && !isFull; count++)
      isFull = await tokenFor(gateway).then(
        () => false,
        () => true,
      )
    t.same([isFull, await readiness(), await read()], [true, 503, 200], 'those who are signed in are still served')
    limitFiles(child, 'unlimited')
    await eventually('readiness', async () => (await readiness()) === 200)
    await t.resolves(tokenFor(gateway))
  })
})

t.test('a log that nobody reads holds up neither calls nor a stop', async (t) => {
  const gateway = await spawnGateway(t, await gatewayEnv(t, cloud))
  const { child } = gateway
  const token = await tokenFor(gateway)
  const batch = Array.from({ length: 50 }, (_, id) => request('tools/call', { name: 'list_locations' }, id))
  child.stdout.pause()
  // About twice what the pipe and its reader's buffer hold.
  for (let count = 0; count < 40; count++) await ask(gateway, token, batch)
  child.kill('SIGTERM')
  t.same(await once(child, 'exit'), [0, null])
  child.stdout.resume()
})

t.test('lines wait for a stalled reader up to a limit, and each is either delivered whole or counted', async (t) => {
  const script = `
    const { createLogger } = await import(${JSON.stringify(import.meta.resolve('../../src/base/logger.js'))})
    const log = createLogger('info')
    for (let line = 0; line < 100; line++) await new Promise((next) => setImmediate(next, log.info('x'.repeat(100_000))))
    console.error('written')
    process.stdin.resume()`
  const child = spawn(process.execPath, [...NODE_ARGS, '--input-type=module', '--eval', script])
  t.teardown(() => child.kill('SIGKILL'))
  await once(child.stderr, 'data')
  let output = ''
  child.stdout.on('data', (text) => (output += text))
  await eventually('the gap to be reported', () => output.endsWith('"log lines were lost"}\n'))
  const delivered = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const { lines: lost } = delivered.pop()
  t.same([delivered.length + lost, delivered.length >= 40, lost >= 40], [100, true, true])
})

t.test('a key that the cloud rejects is logged just after the start, and a closed log ends nothing', async (t) => {
  const gateway = await spawnGateway(t, await gatewayEnv(t, cloud, { IOT_API_KEY: 'ab', METRICS_TOKEN }))
  const warning = /"project":"default","msg":"The cloud rejects this project's key.*Compose expands/
  await eventually('the warning', () => warning.test(gateway.stdout))
  gateway.child.stdout.destroy()
  await t.resolves(tokenFor(gateway))
  t.ok((await lostLines(gateway)) > 0)
})
