// Run by scripts/try-image.sh, which builds the image.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'
import { demoLogin, demoProjects } from '../../src/demo/accounts.js'
import { eventually } from '../support/eventually.js'
import { startCloud, temporaryFolder } from '../support/gateway.js'
import { ask, journey, openStream } from '../support/journey.js'
import { request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'

const buildah = async (...args) => (await promisify(execFile)('buildah', args)).stdout.trim()

const image = process.env.IMAGE!
const { config } = JSON.parse(await buildah('inspect', '--type', 'image', image)).Docker
const container = await buildah('from', '--pull-never', image)
const cloud = await startCloud(t)
const [data, secrets] = [temporaryFolder(t), temporaryFolder(t)]
for (const folder of [data, secrets]) chownSync(folder, 1000, 1000)
writeFileSync(join(secrets, 'key'), `${demoProjects.demo.apiKey}\n`)

const PORT = await freePort()
const gateway = { url: `http://127.0.0.1:${PORT}` }
const env = {
  PORT,
  HOST: '127.0.0.1',
  BASE_URL: gateway.url,
  IOT_API_BASE_URL: cloud.url,
  IOT_API_KEY_FILE: '/run/secrets/key',
  ENABLE_PASSWORD_LOGIN: true,
  ENABLE_CLIENT_DOCUMENT_FETCH: false,
}
/** `buildah run` takes the image's user, folder and variables, but not its entry point. */
const run = (...command) => [
  ...['run', '--network', 'host', '--volume', `${data}:/data`, '--volume', `${secrets}:/run/secrets:ro`],
  ...Object.entries(env).flatMap(([name, value]) => ['--env', `${name}=${value}`]),
  ...[container, '--', ...command],
]

const serving = spawn('buildah', run(...config.Entrypoint), { stdio: ['ignore', 'pipe', 'inherit'] })
const exited = once(serving, 'exit')
let log = ''
serving.stdout.on('data', (text) => (log += text))
t.teardown(async () => {
  serving.kill('SIGTERM')
  await exited
  await buildah('rm', container)
})
await eventually('the gateway to start', () => log.includes('"ready"'), 90_000)

t.test('it runs as user 1000, and passes its own health check', async (t) => {
  t.equal(await buildah(...run('id', '-u')), '1000')
  t.comment(`Node ${await buildah(...run('node', '--version'))}`)
  await t.resolves(buildah(...run(...config.Healthcheck.Test.slice(1))))
})

t.test('a household signs in, switches a lamp and revokes', (t) => journey(t, gateway, 'default'))

t.test('the commands work beside it', async (t) => {
  const command = (...args) => buildah(...run(...config.Entrypoint, ...args))
  t.match(await command('doctor', '--url', gateway.url, '--email', demoLogin.email), 'No failures')

  const token = await tokenFor(gateway, { project: 'default' })
  const stream = await openStream(t, gateway, token)
  await command('user', 'disconnect', demoLogin.email)
  await stream.end()
  t.equal((await ask(gateway, token, request('ping'))).status, 401)
})
