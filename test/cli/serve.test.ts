import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { packageVersion } from '../../src/base/package.js'
import { eventually } from '../support/eventually.js'
import { temporaryFolder } from '../support/gateway.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { runCommand } from '../support/process.js'

t.test('--help, --version and mistakes', async (t) => {
  const runs = [['--help'], ['--version'], ['sevre'], ['--demos'], ['user', 'erase', '--help']].map((args) =>
    runCommand(t, args),
  )
  t.same(await Promise.all(runs.map((run) => run.exited)), [0, 0, 1, 1, 0])
  t.match(runs[0]!.stdout, /Usage: iot-cloud-mcp[^]*demo-cloud/)
  t.equal(runs[1]!.stdout, `${packageVersion}\n`)
  t.match(runs[2]!.stderr, /There is no command "sevre"/)
  t.match(runs[3]!.stderr, /Unknown option '--demos'/)
  t.match(runs[4]!.stdout, /^Usage: iot-cloud-mcp user show[^]*--yes +Erase without asking/)
})

t.test('a bad setting stops the start with its name, and no stack', async (t) => {
  const run = runCommand(t, [], { env: { PORT: 'http' } })
  t.equal(await run.exited, 1)
  t.equal(run.stderr, 'PORT must be a whole number from 1 to 65535, not "http".\n')
})

t.test('a doubtful setting is logged at the start', async (t) => {
  const run = runCommand(t, [], {
    cwd: temporaryFolder(t),
    env: { PORT: `${await freePort()}`, REDIS_URI: 'redis://host' },
  })
  await eventually('the ready line', () => run.stdout.includes('"ready"'), 90_000)
  t.match(run.stdout, 'Did you mean REDIS_URL?')
  await run.stop('SIGTERM')
})

t.test('with nothing set but a port in .env, it serves the demo that it announces', async (t) => {
  const cwd = temporaryFolder(t)
  writeFileSync(join(cwd, '.env'), `PORT=${await freePort()}\n`)
  const run = runCommand(t, [], { cwd })
  const [, mcpUrl, email, password] = await eventually(
    'the banner',
    () => /MCP URL +(\S+)\s+Login +(\S+)\s+Password +(\S+)\s+Inspector +npx/.exec(run.stdout),
    90_000,
  )
  const url = new URL(mcpUrl).origin
  const response = await post(
    mcpUrl,
    await tokenFor({ url }, { email, password }),
    request('tools/call', { name: 'list_devices' }),
  )
  t.match(await response.text(), 'Đèn trần')
  t.same(
    [
      (await fetch(`${url}/health`)).status,
      (await fetch(`${url}/ready`)).status,
      (await fetch(`${url}/metrics`)).status,
    ],
    [200, 200, 404],
  )

  const second = runCommand(t, [], { cwd, env: { DATA_DIR: 'its-own' } })
  t.equal(await second.exited, 1)
  t.match(second.stderr, /Cannot listen: .*EADDRINUSE.*Choose another PORT/)
  t.equal(await run.stop('SIGTERM'), 0)
})
