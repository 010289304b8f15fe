import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { tsImport } from 'tsx/esm/api'
import ts from 'typescript'
import { Type, defineTool } from '../../src/index.js'
import { startGateway, temporaryFolder } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { runCommand } from '../support/process.js'

const gateway = await startGateway(t, { demo: true })
const token = await tokenFor(gateway)
gateway.app.catalog.register(
  defineTool({
    name: 'odd.name-1',
    title: 'Odd',
    description: 'Ends a comment */ throw new Error("injected") /*\n${`too`}',
    deprecated: { since: '1.0.0', replacedBy: 'get_home' },
    effect: 'read',
    input: Type.Object({ 'a"b': Type.Union([Type.Literal('x'), Type.Number()]) }),
    run: () => [{ type: 'text', text: 'odd' }],
  }),
)

async function generate(t, ...args) {
  const run = runCommand(t, ['generate-client', ...args])
  return { code: await run.exited, output: run.stdout + run.stderr }
}

function compileErrors(file) {
  const options = {
    strict: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
    types: [],
    skipLibCheck: true,
    noEmit: true,
  }
  const program = ts.createProgram([file], {
    ...options,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
  })
  return ts.getPreEmitDiagnostics(program).map((error) => ts.flattenDiagnosticMessageText(error.messageText, ' '))
}

t.test('the client compiles under strict, rejects wrong arguments, and calls the demo', async (t) => {
  const out = temporaryFolder(t)
  t.equal(
    (await generate(t, '--url', `${gateway.url}/mcp/demo`, '--out', out, '--name', 'home-client', '--token', token))
      .code,
    0,
  )
  const source = readFileSync(join(out, 'index.ts'), 'utf8')
  t.match(source, '@deprecated Since 1.0.0. Use get_home.')
  const lamp = gateway.cloud.users.demo.device('Đèn cây')
  t.same([source.includes(token), source.includes(lamp.uuid)], [false, false], "it holds nothing of the user's")

  writeFileSync(join(out, 'package.json'), '{"type": "module"}')
  writeFileSync(
    join(out, 'use.ts'),
    `import { HomeClient } from './index.js'
    const { tools, prompts, resources } = new HomeClient({ token: '' })
    export const status: string | undefined = (await tools.control_home({ room: 'x', power: 'on' })).results[0]?.status
    await Promise.all([tools.fetch_user(), prompts.troubleshoot_device({ device: 'x' }), resources.device({ uuid: 'x' })])
    await tools.control_home({ room: 'x', power: 'maybe' })
    await tools.get_device({})`,
  )
  t.match(compileErrors(join(out, 'use.ts')), { length: 2, 0: /"maybe"/, 1: /'uuid' is missing/ })

  const { HomeClient } = await tsImport(join(out, 'index.ts'), import.meta.url)
  const client = new HomeClient({ token: async () => token })
  t.match(await client.tools.control_home({ devices: ['Đèn cây'], power: 'on' }), {
    results: [{ status: 'confirmed' }],
  })
  t.same(await client.tools['odd.name-1']({ 'a"b': 1 }), [{ type: 'text', text: 'odd' }])
  t.match(await client.resources.device({ uuid: lamp.uuid }), { text: 'Đèn cây' })
  t.match(await client.prompts.home_check(), [{ role: 'user' }])
  await t.rejects(client.tools.get_device({ uuid: 'nothing' }), { status: 200, message: /not found/i })
  await t.rejects(new HomeClient({ token: 'expired' }).tools.fetch_user(), { status: 401 })
})

t.test('without a token it types the tools, and says what is missing', async (t) => {
  const { output } = await generate(t, '--url', gateway.url, '--out', temporaryFolder(t))
  t.match(output, /Wrote IotCloudClient .*: 2\d tools, 0 resources[^]*Pass --token/)
})

t.test('it says what is wrong, and overwrites nothing of its user', async (t) => {
  const out = temporaryFolder(t)
  writeFileSync(join(out, 'index.ts'), 'mine')
  const cases = [
    [['--url', gateway.url], /needs --url URL and --out DIR/],
    [['--url', `http://127.0.0.1:${await freePort()}`, '--out', out], /Cannot reach/],
    [['--url', gateway.url, '--out', out, '--token', 'wrong'], /was refused: The access token is not valid/],
    [['--url', gateway.url, '--out', out], /this command did not write it/],
  ] as const
  for (const [args, output] of cases) t.match(await generate(t, ...args), { code: 1, output })
  t.equal(readFileSync(join(out, 'index.ts'), 'utf8'), 'mine')
})
