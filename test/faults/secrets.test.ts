import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { demoLogin, demoProjects } from '../../src/demo/accounts.js'
import { gatewayEnv, SECRET_KEY, startCloud } from '../support/gateway.js'
import { ask, callTool, journey, openStream } from '../support/journey.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { spawnGateway } from '../support/process.js'
import { needsRedis, redisCommand, startRedis } from '../support/redis.js'
import { authorization, authorize, FormBrowser, refresh, signIn } from '../support/sign-in.js'

const METRICS_TOKEN = 'a-token-for-the-scraper'
const WRONG_PASSWORD = 'nearly-the-password'
const UNKNOWN_KEY = 'a-key-that-the-cloud-never-issued'
const { demo, other } = demoProjects

function filesIn(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  return files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1')).join('\n')
}

/** A secret as it is, and as a careless encoding would leave it. In base64 its look depends on where it starts. */
function disguises(secret) {
  const inBase64 = (encoding) =>
    [0, 1, 2].map((shift) =>
      Buffer.from('-'.repeat(shift) + secret)
        .toString(encoding)
        .slice(4, -4),
    )
  const long = secret.length >= 13 ? [...inBase64('base64'), ...inBase64('base64url')] : []
  return [secret, encodeURIComponent(secret), Buffer.from(secret).toString('hex'), ...long]
}

/** The failures in which a secret is most likely to be written down, and records that are left half-way. */
async function stumble(t, gateway, cloud): Promise<string[]> {
  const byKey = { params: { resource: `${gateway.url}/mcp/${demo.apiKey}` } }
  const tokens = await signIn(gateway, byKey)
  const { code } = await authorize(gateway, byKey)
  await new FormBrowser(gateway.url).open(authorization(gateway, { client_id: tokens.client_id, ...byKey.params }).url)
  await openStream(t, gateway, tokens.access_token)

  await t.rejects(tokenFor(gateway, { project: demo.apiKey, password: WRONG_PASSWORD }))
  await t.rejects(tokenFor(gateway, { project: UNKNOWN_KEY }))
  await refresh(gateway, tokens, { resource: `${gateway.url}/mcp/${other.apiKey}` })
  await refresh(gateway, { ...tokens, client_id: 'another-client' })
  for (const path of [`/mcp/${UNKNOWN_KEY}`, `/mcp/${demo.apiKey}/x`, `/mcp/${demo.apiKey}%`, `/mcp/${demo.apiKey}`]) {
    await (await post(`${gateway.url}${path}?access_token=${tokens.access_token}`, tokens.access_token, '{')).text()
  }
  await ask(gateway, tokens.refresh_token, request('ping'))
  await ask(gateway, tokens.access_token, callTool('fetch_user'))
  await ask(gateway, tokens.access_token, callTool('get_device', { uuid: cloud.users.demo.devices[0].uuid }))
  // The simulator quotes the key in these answers.
  for (const fault of ['500', 'key-rejected']) {
    const stop = cloud.fail(fault)
    await ask(gateway, tokens.access_token, callTool('list_locations'))
    await refresh(gateway, tokens)
    stop()
  }
  return [tokens.access_token, tokens.refresh_token, code]
}

async function scan(t, env, readStore) {
  const cloud = await startCloud(t)
  // "demo" has no alias here, so it is reached by its raw key. "other" is the configured project.
  const settings = { PROJECTS_FILE: '', IOT_API_KEY: other.apiKey, LOG_LEVEL: 'trace', METRICS_TOKEN, ...env }
  const fullEnv = await gatewayEnv(t, cloud, settings)
  const gateway = await spawnGateway(t, fullEnv)
  const configured = await tokenFor(gateway, { project: 'default', email: cloud.users.otherProject.email })
  await ask(gateway, configured, callTool('control_home', { all: true, power: 'on' }))
  const issued = [configured, ...(await journey(t, gateway, demo.apiKey)), ...(await stumble(t, gateway, cloud))]

  const scrape = await fetch(`${gateway.url}/metrics`, { headers: { authorization: `Bearer ${METRICS_TOKEN}` } })
  const metrics = await scrape.text()
  const store = await readStore(fullEnv)
  await gateway.stop('SIGTERM')
  const places = { metrics, store, log: gateway.stdout + gateway.stderr }
  t.match(
    places,
    { metrics: 'control_home', store: /mcp:session:~/, log: '"audit":true' },
    'the scan has the real thing',
  )

  const secrets = [
    ...[demo.apiKey, other.apiKey, UNKNOWN_KEY, SECRET_KEY, METRICS_TOKEN],
    ...[demoLogin.password, WRONG_PASSWORD, demoLogin.email, 'cloud-refresh-', 'mesh-key-', 'user-code-'],
    // The end of a JWT is its signature.
    ...issued.map((credential) => credential.slice(-40)),
    ...['"d":"', 'PRIVATE KEY'],
  ]
  for (const [place, content] of Object.entries(places)) {
    const found = secrets.filter((secret) => disguises(secret).some((form) => content.includes(form)))
    t.same(found, [], `no secret in the ${place}`)
  }
}

t.test('after a whole journey on the embedded store', (t) => scan(t, {}, ({ DATA_DIR }) => filesIn(DATA_DIR)))

t.test('after a whole journey on Redis', needsRedis, async (t) => {
  const redis = await startRedis(t)
  // The append-only file holds every name and value that was ever written, the deleted ones too.
  await scan(t, { REDIS_URL: redis.url }, async () => filesIn((await redisCommand(redis, 'CONFIG', 'GET', 'dir'))[1]))
})
