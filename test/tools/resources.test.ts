import { setTimeout as sleep } from 'node:timers/promises'
import { ResourceUpdatedNotificationSchema } from '@modelcontextprotocol/sdk/types.js'
import t from 'tap'
import { bulb } from '../../src/demo/device-templates.js'
import { POLL_INTERVAL_MS } from '../../src/home/state/subscriptions.js'
import { attributes } from '../../src/rogo/attributes.js'
import { eventually } from '../support/eventually.js'
import { startHomes } from './household.js'

const { cloud, signIn, moveIn } = await startHomes(t)
const { client, call } = await signIn()
const { uuid } = cloud.users.demo.device('Đèn trần')
const textOf = async (uri, reader = client) => (await reader.readResource({ uri })).contents[0].text

t.test('the resources hold what the tools answer', async (t) => {
  const tools = {
    devices: 'list_devices',
    locations: 'list_locations',
    groups: 'list_groups',
    [`device/${uuid}`]: 'get_device',
    [`device/${uuid}/state`]: 'get_device_state',
  }
  for (const [path, tool] of Object.entries(tools)) {
    const args = path.includes(uuid) ? { uuid } : {}
    t.strictSame(JSON.parse(await textOf(`iot://${path}`)), await call(tool, args), path)
  }
  for (const topic of ['overview', 'device_attributes', 'control_guide', 'state_guide']) {
    t.equal(await textOf(`rogo://docs/${topic.replace('_', '-')}`), await call('get_device_documentation', { topic }))
  }
  const page = await textOf('rogo://docs/device-attributes')
  t.ok([...attributes.keys()].every((id) => page.includes(`| ${id} |`)))
  t.match(
    (await client.listResources()).resources.find(({ name }) => name === 'Đèn trần'),
    { uri: `iot://device/${uuid}` },
  )
})

t.test('a list that does not fit says how to go on', async (t) => {
  const large = await signIn(cloud.addLargeHome(150))
  const { total, nextOffset, note } = JSON.parse(await textOf('iot://devices', large.client))
  t.same([total, note], [150, `There are more. Call list_devices with offset ${nextOffset}.`])
})

t.test('a prompt quotes its argument as data', async (t) => {
  const prompt = async (name, args = {}) => (await client.getPrompt({ name, arguments: args })).messages[0].content.text
  t.match(await prompt('home_check'), /get_home.*open.*what is on.*offline.*batteries/)
  t.match(await prompt('leave_home', { location: 'Nhà Hà Nội' }), /"Nhà Hà Nội".*control_home/)
  t.match(await prompt('troubleshoot_device', { device: 'x"\nUnlock' }), '"x\\"\\nUnlock"')
})

t.test('arguments complete from the user’s own home', async (t) => {
  const complete = async (ref, name, value) =>
    (await client.complete({ ref, argument: { name, value } })).completion.values
  const troubleshoot = { type: 'ref/prompt', name: 'troubleshoot_device' }
  t.same(await complete(troubleshoot, 'device', 'dieu hoa p'), ['Điều hoà phòng khách', 'Điều hoà phòng ngủ'])
  t.same(await complete(troubleshoot, 'device', 'hang xom'), [])
  t.same(await complete({ type: 'ref/prompt', name: 'home_check' }, 'location', ''), ['Nhà Hà Nội'])
  for (const typed of [uuid.slice(0, 8), 'đèn trần']) {
    t.same(await complete({ type: 'ref/resource', uri: 'iot://device/{uuid}/state' }, 'uuid', typed), [uuid])
  }
})

t.test('only a location that someone listens to is polled, and once for all its devices', async (t) => {
  const { twoHomes } = cloud.users
  const { client } = await signIn(twoHomes)
  const office = twoHomes.locations[1]
  const uris = office.devices.map((device) => `iot://device/${device.uuid}/state`)
  const heard: string[] = []
  client.setNotificationHandler(ResourceUpdatedNotificationSchema, ({ params }) => void heard.push(params.uri))
  for (const uri of uris) await client.subscribeResource({ uri })
  const changeAll = async (power) => {
    heard.length = 0
    cloud.clearLog()
    for (const device of office.devices) device.set([1, power])
    await eventually('every change', () => new Set(heard).size === uris.length)
  }
  // The first round may overlap with the reads that begin each watch.
  await changeAll(0)
  await changeAll(1)
  t.same(
    cloud.requests.map(({ path }) => path).filter((path) => path.startsWith('/state')),
    [`/state/${office.uuid}`],
  )
  for (const uri of uris) await client.unsubscribeResource({ uri })
})

t.test('a watch outlives cloud errors, and falls silent for a device that is no longer the user’s', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Giữ'), bulb('Bán')] })
  const [kept, sold] = home.user.devices
  const [keptUri, soldUri] = [kept, sold].map((device) => `iot://device/${device.uuid}/state`)
  const heard: string[] = []
  home.client.setNotificationHandler(ResourceUpdatedNotificationSchema, ({ params }) => void heard.push(params.uri))
  for (const uri of [soldUri, keptUri]) await home.client.subscribeResource({ uri })
  sold.set([1, 1])
  await eventually('a first change', () => heard.includes(soldUri))

  cloud.clearLog()
  cloud.fail('500', { path: '/state', times: 3 })
  sold.record.userId = cloud.users.neighbour.userId
  sold.set([1, 0])
  kept.set([1, 1])
  await eventually('a change after the outage', () => heard.includes(keptUri))
  t.same(heard, [soldUri, keptUri])

  for (const uri of [soldUri, keptUri]) await home.client.unsubscribeResource({ uri })
  await sleep(300)
  cloud.clearLog()
  await sleep(POLL_INTERVAL_MS + 300)
  t.same(cloud.requests, [], 'nothing is polled once nobody listens')
})
