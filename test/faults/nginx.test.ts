import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from 'undici'
import { demoProjects } from '../../src/demo/accounts.js'
import { MAX_BODY_BYTES } from '../../src/base/limits.js'
import { packagePath } from '../../src/base/package.js'
import { eventually } from '../support/eventually.js'
import { readEvents } from '../support/events.js'
import { startCloud, startGateway, temporaryFolder } from '../support/gateway.js'
import { ask, callTool, journey, openStream } from '../support/journey.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { findProgram, needs } from '../support/prerequisites.js'
import { needsRedis, startRedis } from '../support/redis.js'

const [nginx, openssl] = [findProgram('nginx'), findProgram('openssl')]
const prerequisites = { ...needs('nginx', nginx), ...needs('openssl', openssl), ...needsRedis }

/** Makes a certificate, which `fetch` trusts until the test ends. */
function makeCertificate(t, folder) {
  const options = '-x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1'
  const files = '-keyout privkey.pem -out fullchain.pem'
  execFileSync(openssl!, `req ${options} ${files}`.split(' '), { cwd: folder, stdio: 'ignore' })
  const usual = getGlobalDispatcher()
  setGlobalDispatcher(new Agent({ connect: { ca: readFileSync(join(folder, 'fullchain.pem')) } }))
  t.teardown(() => setGlobalDispatcher(usual))
}

/** Runs deploy/nginx.conf, with nothing changed but its ports and folders. */
async function startNginx(t, folder, port, replicas) {
  const site = readFileSync(packagePath('deploy/nginx.conf'), 'utf8')
    .replace(/127\.0\.0\.1:300([12])/g, (_, number) => `127.0.0.1:${replicas[number - 1].env.PORT}`)
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(/\/etc\/ssl\/mcp\.example\.com|\/var\/log\/nginx/g, folder)
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`)
  const main = 'daemon off; master_process off; pid nginx.pid; events {}'
  writeFileSync(join(folder, 'nginx.conf'), `${main} http { access_log off; ${temporary.join(' ')}\n${site} }`)
  const child = spawn(nginx!, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: ['ignore', 'ignore', 2] })
  const exited = once(child, 'exit')
  t.teardown(() => child.kill('SIGKILL') && exited)
  await eventually('nginx to start', () => {
    if (child.exitCode !== null) throw new Error('nginx refused its configuration')
    return fetch(`https://127.0.0.1:${port}/ready`).catch(() => false)
  })
}

t.test('two replicas behind nginx, as deploy/nginx.conf sets it up', prerequisites, async (t) => {
  const [redis, cloud, port] = await Promise.all([startRedis(t), startCloud(t), freePort()])
  const front = { url: `https://127.0.0.1:${port}` }
  const env = { BASE_URL: front.url, REDIS_URL: redis.url, TRUST_PROXY: '127.0.0.1', METRICS_TOKEN: 'for-the-scraper' }
  const start = () => startGateway(t, { cloud, env: { ...env, CONTROL_CONFIRM_TIMEOUT: '60000' } })
  const replicas = [await start(), await start()]
  const folder = temporaryFolder(t)
  makeCertificate(t, folder)
  await startNginx(t, folder, port, replicas)
  const token = await tokenFor(front)
  const lamp = cloud.users.demo.device('Đèn trần')
  const switchOff = callTool('control_home', { devices: [lamp.uuid], power: 'off' })
  t.afterEach(() => cloud.reset())

  await t.test('serve the whole journey over TLS, between them', async (t) => {
    await journey(t, front, demoProjects.demo.apiKey)
    t.ok(replicas.every(({ logs }) => logs.some(({ tool, resource }) => tool ?? resource)))
  })

  await t.test('an update arrives on a stream that stays open', async (t) => {
    const stream = await openStream(t, front, token)
    await ask(
      front,
      token,
      request('resources/subscribe', { uri: `iot://device/${lamp.uuid}/state` }),
      stream.sessionId,
    )
    let brightness = 100
    const changing = setInterval(() => lamp.set([28, brightness++]), 100)
    t.teardown(() => clearInterval(changing))
    await stream.next('notifications/resources/updated')
    t.notOk(stream.ended)
  })

  await t.test('progress arrives while the call runs, and a client that leaves ends the call', async (t) => {
    lamp.stuck = true
    const params = { ...switchOff.params, _meta: { progressToken: 1 } }
    const response = await post(`${front.url}/mcp`, token, { ...switchOff, params })
    const events = readEvents(t, response)
    await events.next('notifications/progress')
    const audited = () => replicas.flatMap(({ logs }) => logs).find(({ args }) => args?.devices?.[0] === lamp.uuid)
    t.notOk(audited(), 'the call is still running')
    await events.close()
    const { reqId } = await eventually('the call to end', audited)
    t.equal(reqId, response.headers.get('x-request-id'))
  })

  await t.test("the gateway's own limit answers, and the metrics stay inside", async (t) => {
    t.match(await ask(front, token, ' '.repeat(MAX_BODY_BYTES + 1)), { body: { error: { message: /256 KiB/ } } })
    const headers = { authorization: `Bearer ${env.METRICS_TOKEN}` }
    t.equal((await fetch(`${front.url}/metrics`, { headers })).status, 404)
  })

  await t.test('a command whose replica drops it is not sent again through the other', async (t) => {
    cloud.fail('hang', { method: 'POST', times: 1 })
    const answer = post(`${front.url}/mcp/${demoProjects.demo.apiKey}`, token, switchOff)
    await eventually('the command to be under way', () => cloud.held === 1)
    for (const { app } of replicas) app.server.closeAllConnections()
    t.equal((await answer).status, 502)
    t.equal(cloud.commands.length, 1)
  })

  await t.test('when one has stopped, the other serves everything', async (t) => {
    await replicas[0]!.app.close()
    const served = async () => (await post(`${front.url}/mcp`, token, request('ping'))).status
    for (let calls = 0; calls < 4; calls++) t.equal(await served(), 200)
  })

  await t.test("nginx's logs hold no project key", async (t) => {
    const logs = ['log', 'error.log'].map((name) => readFileSync(join(folder, `iot-cloud-mcp.${name}`), 'utf8')).join()
    t.match(logs, 'POST /mcp 502')
    t.notMatch(logs, demoProjects.demo.apiKey)
  })
})
