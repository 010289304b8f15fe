import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { packagePath } from '../../src/base/package.js'
import { demoProjects } from '../../src/demo/accounts.js'
import { temporaryFolder } from '../support/gateway.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { startHomes } from './household.js'

const PROJECTS_FILE = join(temporaryFolder(t), 'projects.json')
writeFileSync(PROJECTS_FILE, JSON.stringify({ ...demoProjects, other: { ...demoProjects.other, readOnly: true } }))
const { cloud, gateway, signIn } = await startHomes(t, { PROJECTS_FILE })
const { client, error, refusal } = await signIn()
const { tools } = await client.listTools()
const all = gateway.app.catalog.all('tool')

/** What real clients reject in a schema, by its path. */
function flaws(schema, path: string): string[] {
  const banned = ['$ref', '$schema', '$defs', 'anyOf', 'oneOf', 'allOf', 'const', 'patternProperties']
  const own = [
    ...banned.filter((keyword) => keyword in schema),
    typeof schema.type !== 'string' && 'no single type',
    schema.type === 'array' && !schema.items && 'no items',
    schema.enum?.some((value) => typeof value !== 'string') && 'an enum of other than strings',
  ]
  const children = Object.entries({ ...schema.properties, ...(schema.items && { items: schema.items }) })
  return [
    ...own.filter(Boolean).map((flaw) => `${path}: ${flaw}`),
    ...children.flatMap(([key, child]) => flaws(child, `${path}.${key}`)),
  ]
}

t.test('every schema is flat', async (t) => {
  for (const { name, input, output } of all)
    t.same(
      [input, output ?? input].flatMap((schema) => flaws(schema, name)),
      [],
    )
})

t.test('every tool has its hints and security schemes', async (t) => {
  // The official client drops fields that it does not know.
  const listing: any = await (await post(`${gateway.url}/mcp`, await tokenFor(gateway), request('tools/list'))).json()
  for (const tool of listing.result.tools) {
    const annotations = { title: String, readOnlyHint: Boolean, destructiveHint: Boolean, openWorldHint: Boolean }
    const securitySchemes = [{ scopes: [tool.annotations.readOnlyHint ? 'mcp.tools.read' : 'mcp.tools.write'] }]
    t.match(tool, { title: String, annotations, securitySchemes, _meta: { securitySchemes } }, tool.name)
  }
})

t.test('the listed tools are all but the deprecated ones', async (t) => {
  t.same(
    all
      .map(({ name }) => name)
      .filter((name) => !tools.some((tool) => tool.name === name))
      .sort(),
    ['fetchUser', 'get_definitions', 'get_devices', 'get_groups', 'get_locations'],
  )
})

t.test('every list takes limit and offset, and gives total and nextOffset', async (t) => {
  for (const { name, input, output } of all.filter(
    (tool) => tool.output?.properties.total && tool.name !== 'show_panel',
  )) {
    t.match(
      { ...input.properties, ...output.properties },
      { limit: { maximum: 200 }, offset: Object, nextOffset: Object },
      name,
    )
  }
})

t.test('every write refuses an unknown key and names the valid ones', async (t) => {
  for (const { name, input } of all.filter(({ effect }) => effect !== 'read')) {
    t.match(
      await refusal(name, { delay: 60 }),
      new RegExp(`delay.*${Object.keys(input.properties)[0] ?? 'none'}`, 's'),
      name,
    )
  }
})

t.test('a read-only connection or project neither sees nor calls a write', async (t) => {
  const { demo, otherProject } = cloud.users
  for (const [user, options] of [
    [demo, { read_only: true }],
    [otherProject, {}],
  ]) {
    const reader = await signIn(user, options)
    t.same(
      (await reader.client.listTools()).tools,
      tools.filter(({ annotations }) => annotations.readOnlyHint),
    )
    t.match(await reader.refused({ all: true, power: 'off' }), 'read-only')
    t.match(await reader.refusal('delete_device', { uuid: user.devices[0].uuid }), 'read-only')
  }
})

t.test('an error is text alone, and says what to do next', async (t) => {
  for (const [args, text] of [
    [{}, /uuid is required \(From get_home/],
    [{ uuid: '..' }, /not found. Call list_devices/],
  ]) {
    t.match(await client.callTool({ name: 'get_device', arguments: args }), {
      isError: true,
      structuredContent: undefined,
      content: { length: 1, 0: { type: 'text', text } },
    })
  }
})

t.test('a failing cloud is a plain error that shows no URL or key', async (t) => {
  cloud.fail('500')
  for (const name of ['fetch_user', 'list_devices', 'get_home', 'list_scenes']) {
    t.match(await error(name), /^The IoT cloud failed[^/]*Try again[^/]*$/, name)
  }
})

t.test('what a model is told changes only on purpose', async (t) => {
  // After a change that is meant, run this file with TAP_SNAPSHOT=1.
  t.snapshotFile = packagePath('test/tools/definitions.snap')
  t.matchSnapshot(client.getInstructions(), 'instructions')
  for (const { _meta, ...tool } of tools) t.matchSnapshot(JSON.stringify(tool, null, 1), tool.name)
})
