import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { MAX_BODY_BYTES } from '../../src/base/limits.js'
import { eventually } from '../support/eventually.js'
import { startCloud, temporaryFolder } from '../support/gateway.js'
import { initialize, request } from '../support/mcp.js'
import { runCommand } from '../support/process.js'
import { stdioEnv } from './clients.js'
import { textOf, wireOf } from './wires.js'

const cloud = await startCloud(t)
const env = stdioEnv(cloud, cloud.users.demo)
const lock = cloud.users.demo.device('Khoá cửa chính')
const control = (args) => ({ name: 'control_home', arguments: args })
const unlock = control({ devices: ['Khoá cửa chính'], lock: 'unlock' })
const lampOn = control({ devices: ['Đèn cây'], power: 'on' })
t.afterEach(() => cloud.reset())

function start(t, flags: string[], options) {
  const run = runCommand(t, ['stdio', ...flags], options)
  const send = (message) => void run.child.stdin.write(`${textOf(message)}\n`)
  // Throws on any line that is not JSON.
  const heard = () =>
    run.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  return { run, ...wireOf(send, heard) }
}

t.test('with no settings it serves the demo home, and writes nothing but protocol to stdout', async (t) => {
  const cwd = temporaryFolder(t)
  const { run, send, heard } = start(t, [], { cwd, env: { LOG_LEVEL: 'trace' } })
  send(`${textOf(initialize())}\r\n`)
  send('not JSON')
  send(request('ping', { padding: 'x'.repeat(2 * MAX_BODY_BYTES) }, 2))
  send(request('tools/call', unlock, 3))
  // The input ends without a newline, and before the answers.
  run.child.stdin.end(textOf(request('tools/call', lampOn, 4)))

  t.equal(await run.exited, 0)
  const answer = (id) => heard().filter((message) => message.id === id)
  t.same(
    heard().map(({ jsonrpc }) => jsonrpc),
    Array(5).fill('2.0'),
  )
  t.ok(run.stdout.endsWith('}\n'))
  t.match(answer(1), [{ result: { protocolVersion: '2025-11-25' } }])
  t.match(answer(null), [{ error: { code: -32700 } }, { error: { message: /at most 256 KiB/ } }])
  t.match(answer(3), [{ result: { isError: true, content: [{ text: /needs allow_unlock/ }] } }])
  t.match(answer(4), [{ result: { structuredContent: { results: [{ status: 'confirmed' }] } } }])
  t.match(run.stderr, 'simulated home')
  t.same(readdirSync(cwd), [], 'it leaves nothing in the current folder')
})

t.test('--allow-unlock unlocks, with a .env that a server shares, and a signal lets the call finish', async (t) => {
  const cwd = temporaryFolder(t)
  // Neither would work: the port is the simulated cloud's.
  const { host, port } = new URL(cloud.url)
  const shared = { ...env, REDIS_URL: `redis://${host}`, GRPC_PORT: port }
  writeFileSync(
    join(cwd, '.env'),
    Object.entries(shared)
      .map((setting) => setting.join('='))
      .join('\n'),
  )
  const { run, ask } = start(t, ['--allow-unlock'], { cwd })
  await ask('ping')

  cloud.timing.applyDelayMs = 1000
  const answer = ask('tools/call', unlock)
  await eventually('the command', () => cloud.commands.length)
  t.equal(await run.stop('SIGTERM'), 0)
  t.match((await answer).result.structuredContent, { results: [{ status: 'confirmed' }] })
  t.same(lock.get(3), [1])
  for (const secret of [env.IOT_API_KEY, env.IOT_PASSWORD]) t.notOk(run.stderr.includes(secret))
})

t.test('it keeps nothing, so it refuses at, duration and when, and says why', async (t) => {
  const { ask } = start(t, [], { env })
  const timings = [{ at: '+20m' }, { duration: '15m' }, { whenDevice: 'Đèn trần', when: 'power=off' }]
  const calls = [
    ...timings.map((timing) => control({ ...lampOn.arguments, ...timing })),
    { name: 'activate_scene', arguments: { scene: 'Xem phim', at: '22:00' } },
  ]
  const why = /^Nothing was sent. Over stdio .* keeps nothing.* served over HTTP/
  for (const call of calls) t.match((await ask('tools/call', call)).result, { isError: true, content: [{ text: why }] })
  t.same(cloud.writes, [])
})

t.test('--read-only lists no tool that writes, and refuses one', async (t) => {
  const { ask } = start(t, ['--read-only'], { env })
  const { tools } = (await ask('tools/list')).result
  t.same(new Set(tools.map(({ annotations }) => annotations.readOnlyHint)), new Set([true]))
  t.match((await ask('tools/call', lampOn)).result, { isError: true, content: [{ text: /read-only/ }] })
  t.same(cloud.writes, [])
})

t.test('CONFIRM_COMMANDS and DEFAULT_TIME_ZONE apply', async (t) => {
  const user = cloud.addUser()
  user.addLocation()
  const { record } = user
  Object.defineProperty(user, 'record', { value: { ...record, utc: 0 } })
  const settings = { ...stdioEnv(cloud, user), CONFIRM_COMMANDS: 'true', DEFAULT_TIME_ZONE: 'Asia/Tokyo' }
  const { run, send, heard } = start(t, [], { env: settings })
  send(request('tools/list', {}, 1))
  send(request('tools/call', { name: 'get_home' }, 2))
  run.child.stdin.end()
  await eventually('both answers', () => heard().length === 2, 60_000)
  const [list, home] = [1, 2].map((id) => heard().find((answer) => answer.id === id).result)
  t.equal(list.tools.find(({ name }) => name === 'control_home').annotations.destructiveHint, true)
  t.match(home.structuredContent.now, /\+09:00$/)
})

t.test('a wrong password ends it with the cause on stderr', async (t) => {
  const { run } = start(t, [], { env: { ...env, IOT_PASSWORD: 'wrong' } })
  t.equal(await run.exited, 1)
  t.match(run.stderr, 'The cloud refused IOT_EMAIL and IOT_PASSWORD.')
  t.equal(run.stdout, '')
})

t.test('it exits once the user is disabled, but not while the cloud is merely down', async (t) => {
  const user = cloud.addUser()
  const { run, ask } = start(t, [], { env: { ...stdioEnv(cloud, user), ACCESS_TOKEN_TTL: '1' } })
  const refusal = () => eventually('the next check', async () => (await ask('ping')).error)
  await ask('ping')
  const recover = cloud.fail('html')
  t.match(await refusal(), { data: { error: 'cloud_error' } })
  recover()
  await eventually('an answer', async () => (await ask('ping')).result)

  user.disabled = true
  // It may exit between two of these messages.
  run.child.stdin.on('error', () => undefined)
  await eventually('the exit', () => {
    run.child.stdin.write(`${textOf(request('ping'))}\n`)
    return run.child.exitCode !== null
  })
  t.equal(await run.exited, 1)
  t.match(run.stderr, 'The cloud no longer accepts IOT_EMAIL')
})

t.test('a command is sent whole though the client has stopped reading', async (t) => {
  const unit = cloud.users.demo.devices.find(({ record }) => record.features.includes(20) && !record.cdev)
  unit.set([1, 0])
  cloud.fail('slow', { path: '/control', times: 1, delayMs: 500 })
  const { run, send } = start(t, [], { cwd: temporaryFolder(t), env })
  send(request('tools/call', control({ devices: [unit.uuid], power: 'on', mode: 'heat', temperature: 29 })))
  await eventually('the first command', () => cloud.commands.length > 0, 90_000)
  run.child.stdout.destroy()
  send(request('ping', {}, 2))
  t.equal(await run.exited, 0)
  t.equal(cloud.commands.length, 3)
})
