import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { demoProjects, demoUsers } from '../../src/demo/accounts.js'
import { Keyring } from '../../src/store/keyring.js'
import { Projects } from '../../src/projects/projects.js'
import { loadSettings } from '../../src/settings/load.js'
import { eventually } from '../support/eventually.js'
import { gatewayEnv, startCloud, temporaryFolder } from '../support/gateway.js'
import { post, request, tokenFor } from '../support/mcp.js'
import { spawnGateway } from '../support/process.js'

const KEY = 'a-project-key-of-some-length'
const file = join(temporaryFolder(t), 'projects.json')
function projectsOf(content, env = {}) {
  if (content !== undefined) writeFileSync(file, content)
  const PROJECTS_FILE = content === undefined ? '' : file
  return new Projects(
    loadSettings({ env: { IOT_API_BASE_URL: 'http://127.0.0.1:9', PROJECTS_FILE, ...env } }),
    new Keyring('root'),
  )
}

t.test('the file is read as people save it', async (t) => {
  const text = `{\r\n // ours\r\n "Acme": { "apiKey": " ${KEY} ", "name": "Nhà", "readOnly": "TRUE", "logoUrl": "", },\r\n}`
  for (const content of [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    t.strictSame(projectsOf(content).resolve('acme'), {
      id: 'acme',
      configured: true,
      apiKey: KEY,
      name: 'Nhà',
      readOnly: true,
    })
  }
})

t.test('a bad file names its line and the cause, and never a key', async (t) => {
  const cases = [
    ['', /projects\.json, line 1: the file is empty/],
    [`{\n"a": {"apiKey": "${KEY}"}\n"b": {}}`, /line 3: not valid JSON \(comma expected\)/],
    [`["${KEY}"]`, /line 1: the file must be an object/],
    [`{"a": "${KEY}"}`, /a project must be an object/],
    [`{"a": {"apiKey": "${KEY}", "read_only": true}}`, /unknown field "read_only". A project has apiKey, name/],
    [`{"a": {"${KEY}": true}}`, /unknown field. A project has/],
    [`{"a": {"name": "A"}}`, /apiKey of this project must be the project key/],
    [`{"a": {"apiKey": "${KEY}", "accentColor": "red;}"}}`, /accentColor of this project must be a colour/],
    [`{"a": {"apiKey": "${KEY}"},\n"A": {"apiKey": "x"}}`, /line 2: this name appears twice/],
    [`{"a": {"apiKey": "${KEY}", "name": "Nhà\\u0000"}}`, /name of this project must be one line/],
    [Buffer.from(`{"a": {"apiKey": "${KEY}",\n"name": "Nhà"}}`, 'latin1'), /line 2: this is neither UTF-8/],
    [`{"a/b": {"apiKey": "${KEY}"}}`, /an alias has 1 to 64/],
    [`{"a": {"apiKey": "${KEY}"}, "b": {"apiKey": "${KEY}"}}`, /"a" and "b" have the same apiKey/],
  ] as const
  for (const [content, message] of cases)
    t.notMatch((t.throws(() => projectsOf(content), message) as Error).message, KEY)
})

t.test('a missing file names the setting', async (t) => {
  t.throws(
    () => projectsOf(undefined, { PROJECTS_FILE: 'nowhere.json' }),
    /nowhere\.json does not exist. Check PROJECTS_FILE/,
  )
})

t.test('a raw key works only while allowed, and reaches its alias', async (t) => {
  const unknown = projectsOf(undefined).resolve(KEY)
  t.has(unknown, { configured: false, apiKey: KEY })
  t.notMatch(unknown!.id, KEY)
  t.equal(projectsOf(undefined).resolve('acme'), undefined, 'a short name is a typo')
  t.equal(projectsOf(undefined, { IOT_API_KEY: KEY }).resolve(KEY), undefined)
  t.equal(projectsOf(undefined, { IOT_API_KEY: KEY, ALLOW_KEY_IN_URL: 'true' }).resolve(KEY)?.id, 'default')
})

t.test(
  'SIGHUP reloads the file: a bad one changes nothing, a new key keeps connections, a removal ends them',
  async (t) => {
    const env = await gatewayEnv(t, await startCloud(t))
    const gateway = await spawnGateway(t, env)
    const [kept, removed] = [await tokenFor(gateway), await tokenFor(gateway, demoUsers.otherProject)]
    const call = (token) => post(`${gateway.url}/mcp`, token, request('tools/call', { name: 'list_locations' }))
    const reload = async (content, logged) => {
      writeFileSync(env.PROJECTS_FILE!, content)
      gateway.stdout = ''
      gateway.child.kill('SIGHUP')
      await eventually(logged, () => gateway.stdout.includes(logged))
    }

    await reload('{"demo": ', 'The last good projects stay in use')
    t.same([(await call(kept)).status, (await call(removed)).status], [200, 200])

    await reload(JSON.stringify({ demo: { apiKey: 'a-key-that-the-cloud-refuses' } }), 'projects reloaded')
    t.match(await (await call(kept)).json(), { result: { isError: true, content: [{ text: /operator/ }] } })
    t.equal((await call(removed)).status, 401)

    await reload(JSON.stringify({ demo: demoProjects.demo }), 'projects reloaded')
    t.match(await (await call(kept)).json(), { result: { structuredContent: { total: 1 } } })
  },
)

t.test("a project's zone and place win over the gateway's defaults", async (t) => {
  const defaults = { DEFAULT_TIME_ZONE: 'asia/ho_chi_minh', DEFAULT_PLACE: '21.03,\u00a0105.85' }
  const own = { apiKey: `${KEY}-2`, timeZone: '+09:00', place: '-33.9 151.2' }
  const projects = projectsOf(JSON.stringify({ plain: { apiKey: KEY }, own }), defaults)
  t.has(projects.resolve('plain'), { timeZone: 'Asia/Ho_Chi_Minh', place: { latitude: 21.03, longitude: 105.85 } })
  t.has(projects.resolve('own'), { timeZone: '+09:00', place: { latitude: -33.9, longitude: 151.2 } })
})

t.test('a zone or a place that would be misread is refused, in the settings and in the file', async (t) => {
  const wrong = [
    ['DEFAULT_TIME_ZONE', 'timeZone', ['Etc/GMT+7', 'etc/gmt-7', 'UTC+7', 'Asia/Ho Chi Minh', '7']],
    ['DEFAULT_PLACE', 'place', ['21,03', '-33,9', '21,03,105,85', '105.85,21.03', '21.03']],
  ] as const
  for (const [setting, field, values] of wrong) {
    for (const value of values) {
      t.throws(() => projectsOf(undefined, { [setting]: value }), new RegExp(`${setting} must be`), value)
      const content = JSON.stringify({ acme: { apiKey: KEY, [field]: value } })
      t.throws(() => projectsOf(content), new RegExp(`line 1: ${field} of this project must be`), value)
    }
  }
})
