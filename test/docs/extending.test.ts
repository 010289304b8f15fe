import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { extname, join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'
import { packagePath } from '../../src/base/package.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud, temporaryFolder } from '../support/gateway.js'
import { connect, tokenFor } from '../support/mcp.js'
import { runCommand } from '../support/process.js'

const page = readFileSync(packagePath('docs/extending.md'), 'utf8')
const examples = [...page.matchAll(/^```ts file=(\S+)\n([^]*?)^```/gm)]

/** A copy of the code under test, which the project's name resolves to, with the page's files added. */
function copyWithExamples(t) {
  const copy = temporaryFolder(t)
  for (const name of ['src', 'plugins', 'routes']) {
    cpSync(new URL(`../../${name}`, import.meta.url), join(copy, name), { recursive: true })
  }
  for (const name of ['node_modules', 'views', 'dist']) symlinkSync(packagePath(name), join(copy, name))
  const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'))
  writeFileSync(
    join(copy, 'package.json'),
    JSON.stringify({ ...manifest, exports: { ...manifest.exports, '.': `./src/index${extname(import.meta.url)}` } }),
  )
  for (const [, file, source] of examples) writeFileSync(join(copy, file), source)
  return copy
}

t.test('every example on the page runs as written', async (t) => {
  t.equal(examples.length, page.split('```ts').length - 1)
  const cwd = copyWithExamples(t)
  const cloud = await startCloud(t)
  const env = await gatewayEnv(t, cloud)
  const child = spawn(process.execPath, ['--import', 'tsx', 'app.ts'], { cwd, env, stdio: 'ignore' })
  const exited = once(child, 'exit')
  t.teardown(() => (child.kill('SIGKILL'), exited))
  const app = { url: `${env.BASE_URL}/home` }
  await eventually('the app to start', () => fetch(`${app.url}/ready`).catch(() => false), 90_000)

  const client = await connect(t, app)
  t.same((await client.callTool({ name: 'count_devices', arguments: { room: 'Phòng ngủ' } })).structuredContent, {
    count: 3,
  })
  t.match(await client.callTool({ name: 'opening_hours' }), { content: [{ text: '8:00' }] })
  t.match(await client.readResource({ uri: 'acme://help/hours' }), { contents: [{ text: 'Help on hours' }] })
  t.match(await client.getPrompt({ name: 'good_night' }), { messages: [{ role: 'user' }] })
  t.match(await client.callTool({ name: 'delete_device', arguments: { uuid: 'x' } }), {
    content: [{ text: 'Acme app' }],
  })

  const TOKEN = await tokenFor(app)
  t.equal(
    await runCommand(t, ['generate-client', '--url', app.url, '--out', './home', '--token', TOKEN], { cwd }).exited,
    0,
  )
  await promisify(execFile)(process.execPath, ['--import', 'tsx', 'use-client.ts'], { cwd, env: { TOKEN } })
  t.same(cloud.users.demo.device('Đèn trần').get(1), [0])
})
