import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer, request as forward } from 'node:http'
import t from 'tap'
import { checkDiscovery } from '../../src/cli/doctor/discovery.js'
import { demoProjects } from '../../src/demo/accounts.js'
import { gatewayEnv, SECRET_KEY, startCloud, startGateway } from '../support/gateway.js'
import { contentsOf, operate } from '../support/operator.js'
import { freePort } from '../support/ports.js'

const cloud = await startCloud(t)
const { demo } = cloud.users

/** What the proxy in front of the gateway does wrong. */
let flaw: any = {}
const proxy = createServer((request, response) => {
  if (flaw.path?.test(request.url)) return response.writeHead(flaw.status, flaw.headers).end('<html></html>')
  delete request.headers[flaw.drops]
  const upstream = forward(
    gateway.url + request.url,
    { method: request.method, headers: request.headers },
    (answer) => {
      delete answer.headers[flaw.drops]
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers))
    },
  )
  request.pipe(upstream)
})
await once(proxy.listen(0, '127.0.0.1'), 'listening')
t.teardown(() => proxy.close().closeAllConnections())
const BASE_URL = `http://127.0.0.1:${(proxy.address() as any).port}`
const gateway = await startGateway(t, { cloud, env: { BASE_URL } })

t.test('with --json, a wrong option is answered in JSON too', async (t) => {
  t.match(await operate(t, {}, ['doctor', '--bogus', '--json']), { code: 1, json: { error: /--bogus/ } })
})

t.test('on a sound setup it passes, only reads, and prints nothing private', async (t) => {
  const lamp = demo.device('Đèn trần')
  Object.assign(lamp.record, { [lamp.record.mac]: 1, [lamp.record.label]: 1, desc: 'secretword', secretword: 1 })
  lamp.set([900, 482913])
  const before = await contentsOf(gateway.app)
  const url = `${BASE_URL}/mcp/${demoProjects.demo.apiKey}`
  const { code, stdout, stderr } = await operate(t, gateway.env, ['doctor', '--url', url, '--email', demo.email])
  t.equal(code, 0, stdout)
  t.match(stdout, /It opens with this secret[^]*Key of "other"[^]*900 \(values: 1\)[^]*Discovery[^]*No failures/)

  const records = [
    ...demo.locations.map(({ record }) => record),
    ...demo.groups,
    ...demo.devices.map(({ record }) => record),
  ]
  const secrets = [
    ...[SECRET_KEY, demoProjects.demo.apiKey, demo.email, demo.userId, 'mesh-key', 'user-code', 'secretword', '482913'],
    ...records.flatMap(({ uuid, mac, label }: any) => [uuid, mac ?? uuid, label]),
  ]
  t.same(
    secrets.filter((secret) => (stdout + stderr).includes(secret)),
    [],
  )
  t.same(
    cloud.requests.filter(({ method, path }) => method !== 'GET' && path !== '/user/findUserId'),
    [],
  )
  const added = [...(await contentsOf(gateway.app)).keys()].filter((key) => !before.has(key))
  t.match(added.join(), /^(oauth:registrations:[\w-]+)?$/, 'the walk is only counted')
})

t.test('each failure says what to do, and it exits with 1', async (t) => {
  const fresh = await gatewayEnv(t, cloud)
  const cases = [
    [{ ...fresh, PROJECTS_FILE: '', IOT_API_KEY: 'ab' }, /rejects it.*Compose expands \$/],
    [{ ...fresh, IOT_API_BASE_URL: `${cloud.url}/v3` }, /not at the address.*Check IOT_API_BASE_URL/],
    [{ ...fresh, BASE_URL: demoProjects.demo.apiKey }, /BASE_URL must be an origin[^"]*example.com\."/],
    [{ ...fresh, TRUST_PROXY: 'my-proxy' }, /TRUST_PROXY must be/],
    [{ ...gateway.env, SECRET_KEY: `another-${SECRET_KEY}` }, /SECRET_KEY does not fit/],
  ] as const
  for (const [env, expected] of cases) {
    const { code, json } = await operate(t, env, ['doctor', '--json'])
    const failed = json.sections.flatMap(({ findings }) => findings).filter(({ status }) => status === 'failure')
    t.match([code, JSON.stringify(failed)], [1, expected])
  }
  t.notOk(existsSync(fresh.DATA_DIR), 'it makes no store')
})

t.test('the walk finds what a proxy breaks', async (t) => {
  const cases = [
    [{ drops: 'www-authenticate' }, 'Challenge', /lacks the gateway's WWW-Authenticate/],
    [{ path: /^\/mcp/, status: 302, headers: { location: '/login' } }, 'Challenge', /redirect/],
    [{ path: /^\/\./, status: 403 }, 'Resource metadata', /HTTP 403/],
    [{ path: /^\/\./, status: 200 }, 'Resource metadata', /not the gateway's JSON/],
    [{ path: /authorization-server/, status: 404 }, 'Server metadata', /HTTP 404/],
    [{ path: /^\/token/, status: 405 }, 'Sign-in routes', /HTTP 405/],
    [{ drops: 'authorization' }, 'Tokens', /does not reach the gateway/],
  ] as const
  for (const [wrong, check, message] of cases) {
    flaw = wrong
    t.match((await checkDiscovery(BASE_URL)).at(-1), { status: 'failure', check, message, advice: String })
  }
  flaw = {}
  const lastFor = async (url) => (await checkDiscovery(url)).at(-1)
  for (const path of ['/mcp/demo/', '/sse/demo', '/sse'])
    t.match(await lastFor(BASE_URL + path), { status: 'ok', check: 'Tokens' }, path)
  t.match(await lastFor(`${BASE_URL}/mcp/acme`), { status: 'failure', advice: /alias/ })
  t.match(await lastFor(gateway.url), { status: 'failure', advice: /Set BASE_URL/ })
  t.match(await lastFor(`http://127.0.0.1:${await freePort()}`), { message: /ECONNREFUSED/ })
  t.match(await lastFor('mcp.example.com'), { status: 'failure', check: 'URL' })
})
