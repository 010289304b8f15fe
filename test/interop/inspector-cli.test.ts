import t from 'tap'
import { temporaryFolder } from '../support/gateway.js'
import { freePort } from '../support/ports.js'
import { runProgram } from './support/programs.js'
import { approve } from './support/user.js'
import { startWatchedGateway } from './support/watched-gateway.js'

const gateway = await startWatchedGateway(t)
const home = temporaryFolder(t)
const env = {
  MCP_OAUTH_CALLBACK_URL: `http://127.0.0.1:${await freePort()}/oauth/callback`,
  // Without a terminal it signs in only when it may open a browser, which here prints the URL.
  MCP_AUTO_OPEN_ENABLED: 'true',
  MCP_INSPECTOR_SECRET_STORE: 'file',
}
const inspect = (t, ...args) =>
  runProgram(t, 'mcp-inspector', ['--cli', '--transport', 'http', '--server-url', gateway.mcpUrl, ...args], {
    home,
    env,
  })

async function resultOf(run) {
  if ((await run.exited) !== 0) throw new Error(`Inspector failed:\n${run.output}`)
  return JSON.parse(run.stdout)
}

t.test('it signs in and lists the tools, and its strict check finds their schemas portable', async (t) => {
  const run = inspect(t, '--method', 'tools/list', '--strict')
  await approve(await run.printed(/Would open (\S+)\n/))
  const { tools } = await resultOf(run)
  t.ok(tools.some(({ name }) => name === 'control_home'))
  t.notMatch(run.output.replace(run.stdout, ''), /portab|warning/i)
  t.ok(gateway.revisions.has('2025-11-25'))
})

t.test('after the token expires it refreshes, and switches a lamp in 2026-07-28', async (t) => {
  gateway.expireAccessTokens()
  gateway.lamp.set([1, 0])
  const call = [
    '--method',
    'tools/call',
    '--tool-name',
    'control_home',
    '--tool-arg',
    'devices=["Đèn cây"]',
    'power=on',
  ]
  const result = await resultOf(inspect(t, '--protocol-era', 'modern', ...call))
  t.has(result.structuredContent, { results: [{ name: 'Đèn cây', status: 'confirmed' }] })
  t.same(gateway.lamp.get(1), [1])
  t.ok(gateway.revisions.has('2026-07-28'))
})
