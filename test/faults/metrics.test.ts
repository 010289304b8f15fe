import t from 'tap'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { ask, callTool, openStream } from '../support/journey.js'
import { request, tokenFor } from '../support/mcp.js'

const METRICS_TOKEN = 'a-token-for-the-scraper'
const gateway = await startGateway(t, { env: { METRICS_TOKEN, CONTROL_CONFIRM_TIMEOUT: '60000' } })
const { cloud } = gateway
const scrape = (token) => fetch(`${gateway.url}/metrics`, { headers: { authorization: `Bearer ${token}` } })

/** Each series of the gateway's own, with its value. */
async function series(): Promise<Record<string, number>> {
  const lines = (await (await scrape(METRICS_TOKEN)).text()).matchAll(/^iot_mcp_(.+) (\S+)$/gm)
  return Object.fromEntries([...lines].map(([, name, value]) => [name, Number(value)]))
}

const token = await tokenFor(gateway)

t.test('only METRICS_TOKEN opens the metrics', async (t) => {
  for (const wrong of ['', token, `${METRICS_TOKEN}x`]) t.equal((await scrape(wrong)).status, 401)
  const response = await scrape(METRICS_TOKEN)
  t.match(response.headers.get('content-type'), 'text/plain; version=0.0.4')
  t.match(await response.text(), /^process_resident_memory_bytes \d+$/m)
})

t.test('calls, cloud requests, control results, logins and streams are counted', async (t) => {
  await t.rejects(tokenFor(gateway, { password: 'wrong' }))
  await ask(gateway, token, callTool('control_home', { devices: ['Đèn bếp', 'Đèn cây'], power: 'off' }))
  await ask(gateway, token, callTool('get_device', { uuid: 'unknown' }))
  const stop = cloud.fail('500')
  await ask(gateway, token, callTool('list_locations'))
  stop()
  const stream = await openStream(t, gateway, token)

  const counted = await series()
  t.has(counted, {
    'call_seconds_count{name="control_home",outcome="ok"}': 1,
    'call_seconds_count{name="get_device",outcome="not_found"}': 1,
    'call_seconds_count{name="list_locations",outcome="cloud_error"}': 1,
    'cloud_request_seconds_count{operation="control",outcome="ok"}': 2,
    'cloud_request_seconds_count{operation="locations",outcome="server_error"}': 3,
    'control_results_total{status="confirmed"}': 1,
    'control_results_total{status="already"}': 1,
    'logins_total{outcome="ok"}': 1,
    'logins_total{outcome="wrong_password"}': 1,
    open_streams: 1,
  })
  t.ok(counted['call_seconds_sum{name="list_locations",outcome="cloud_error"}']! > 0.1, 'a duration covers the retries')
  await stream.close()
  t.ok(await eventually('the stream to be counted out', async () => (await series()).open_streams === 0))
})

t.test('no user, project, id or name from a request makes a new series', async (t) => {
  async function visit(mark) {
    const { email, devices } = cloud.addLargeHome(1)
    const own = await tokenFor(gateway, { email })
    await t.rejects(tokenFor(gateway, { project: `a-project-key-that-is-unknown-${mark}` }))
    for (const message of [
      request(mark),
      callTool(mark),
      callTool('get_device_state', { uuid: devices[0].uuid }),
      callTool('get_device', { uuid: mark }),
      callTool('control_home', { [mark]: true }),
      request('prompts/get', { name: mark }),
      request('resources/read', { uri: `iot://device/${mark}/state` }),
      request('resources/read', { uri: `iot://${mark}` }),
    ]) {
      await ask(gateway, own, message)
    }
    return Object.keys(await series())
  }
  const first = await visit('one')
  t.same(await visit('two'), first)
})
