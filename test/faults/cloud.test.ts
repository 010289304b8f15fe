import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { demoProjects } from '../../src/demo/accounts.js'
import { queueLimits } from '../../src/rogo/request-queues.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { ask, callTool } from '../support/journey.js'
import { connect, generations, post, tokenFor } from '../support/mcp.js'

const gateway = await startGateway(t, { env: { IOT_API_TIMEOUT: '600000', CONTROL_CONFIRM_TIMEOUT: '60000' } })
const { cloud } = gateway
const lamp = cloud.users.demo.device('Đèn bếp')
const read = { name: 'get_device_state', arguments: { uuid: lamp.uuid } }
const write = { name: 'control_home', arguments: { devices: [lamp.uuid], power: 'off' } }
t.afterEach(() => cloud.reset())

const faults = [
  { kind: 'reset', says: /dropped the connection/, inDoubt: true },
  { kind: '429', says: /limiting requests/, inDoubt: false },
  { kind: '500', says: /an error of its own \(HTTP 500\)/, inDoubt: true },
  { kind: 'html', says: /could not be read/, inDoubt: true },
  { kind: 'cut-off', says: /could not be read/, inDoubt: true },
  { kind: 'huge', says: /limit of 32 MiB/, inDoubt: true },
  { kind: 'key-rejected', says: /rejected the project key/, inDoubt: false },
]

function expectClear(t, text, says, title) {
  t.match(text, says, title)
  t.notMatch(
    text,
    new RegExp(`${demoProjects.demo.apiKey}|127\\.0\\.0\\.1|\\.ts:\\d|<html`),
    'and shows nothing private',
  )
}

async function expectErrors(t, clients, { kind, says, inDoubt }) {
  const stop = cloud.fail(kind)
  for (const result of await Promise.all(clients.map((client) => client.callTool(read)))) {
    t.match(result, { isError: true, structuredContent: undefined })
    expectClear(t, result.content[0].text, says, 'a read names the fault')
  }
  stop()

  const stopWrites = cloud.fail(kind, { method: 'POST' })
  const { text } = (await clients[0].callTool(write)).content[0]
  expectClear(t, text, says, 'a command names the fault')
  t.equal(/may have happened/.test(text), inDoubt, 'and says whether it may have happened')
  t.equal(cloud.commands.length, 1, 'it was sent once')
  stopWrites()
}

// A command in doubt is watched for as long as any other, which these cases need not wait for.
const brief = { CONTROL_CONFIRM_TIMEOUT: '200' }
const hasty = await startGateway(t, { cloud, env: brief })
const clients = await Promise.all(generations.map((generation) => connect(t, hasty, { generation })))
for (const fault of faults) {
  t.test(`${fault.kind}: each call gets a clear tool error, and the next one works`, async (t) => {
    await expectErrors(t, clients, fault)
    for (const client of clients) t.match(await client.callTool(read), { structuredContent: { mac: String } })
  })
}

t.test('a cloud that is slower than IOT_API_TIMEOUT gives a clear tool error', async (t) => {
  const impatient = await startGateway(t, { cloud, env: { ...brief, IOT_API_TIMEOUT: '2500' } })
  const fault = { kind: 'hang', says: /did not answer in time/, inDoubt: true }
  await expectErrors(t, [await connect(t, impatient)], fault)
  t.ok(await eventually('the requests to be dropped', () => cloud.held === 0))
})

t.test('a project whose calls all hang holds only its own share, and another is served meanwhile', async (t) => {
  const { email, devices } = cloud.addLargeHome(queueLimits.perProject + 44)
  const token = await tokenFor(gateway, { email })
  const other = await tokenFor(gateway, { project: 'other', email: cloud.users.otherProject.email })
  await ask(gateway, token, callTool('list_devices'))

  cloud.fail('hang', { project: 'demo' })
  const leave = new AbortController()
  const calls = devices.map(({ uuid }) => ({ ...callTool('get_device_state', { uuid }), id: uuid }))
  for (let start = 0; start < calls.length; start += 50) {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' }
    const body = JSON.stringify(calls.slice(start, start + 50))
    fetch(`${gateway.url}/mcp`, { method: 'POST', headers, body, signal: leave.signal }).catch(() => undefined)
  }
  await eventually('the project to use up its share', () => cloud.held === queueLimits.perProject)

  const { body } = await ask(gateway, other, callTool('control_home', { devices: ['Đèn dự án khác'], power: 'on' }))
  t.match(body.result.structuredContent.results, [{ status: 'confirmed' }])
  t.equal(cloud.held, queueLimits.perProject)

  leave.abort()
  t.ok(await eventually('the hanging requests to end with their clients', () => cloud.held === 0))
})

t.test('when a client of 2026-07-28 closes its stream, its work stops', async (t) => {
  const { email } = cloud.addLargeHome(40)
  const client = await connect(t, gateway, { generation: '2026-07-28', email })
  cloud.fail('hang', { method: 'POST' })
  const call = client.callTool({ name: 'control_home', arguments: { all: true, type: 'light', power: 'off' } })
  call.catch(() => undefined)
  await eventually('the first ten commands', () => cloud.held === 10)

  const logged = gateway.logs.length
  await client.close()
  await eventually('the requests to be dropped', () => cloud.held === 0)
  const audit = await eventually('the audit line', () => gateway.logs.slice(logged).find((line) => line.audit))
  t.equal(audit.targets.length, 20, 'the audit line accounts for every lamp')
  const requests = cloud.requests.length
  await sleep(500)
  t.equal(cloud.requests.length, requests, 'nothing polls for confirmation')
  t.equal(cloud.commands.length, 10, 'the other ten commands are never sent')
})

t.test('when a client of 2025-11-25 has gone, every lamp still gets its command', async (t) => {
  const { email } = cloud.addLargeHome(40)
  const client = await connect(t, gateway, { email })
  cloud.fail('slow', { path: '/control', times: 10, delayMs: 300 })
  const call = client.callTool({ name: 'control_home', arguments: { all: true, type: 'light', power: 'off' } })
  call.catch(() => undefined)
  await eventually('the first ten commands', () => cloud.commands.length >= 10)

  const logged = gateway.logs.length
  await client.close()
  await eventually('the audit line', () => gateway.logs.slice(logged).find((line) => line.audit))
  t.equal(cloud.commands.length, 20)
})

t.test('a cloud that is gone gives a clear tool error, and signs nobody out', async (t) => {
  const own = await startGateway(t)
  const token = await tokenFor(own)
  await own.cloud.close()
  const response = await post(`${own.url}/mcp`, token, callTool('get_home'))
  t.equal(response.status, 200)
  t.match(await response.json(), { result: { isError: true, content: [{ text: /could not be reached/ }] } })
})
