import t from 'tap'
import { bulb } from '../../src/demo/device-templates.js'
import { INVENTORY_TTL_MS } from '../../src/home/inventory/inventory-cache.js'
import { fetchWithoutAbort } from '../support/mcp.js'
import { skipAhead, startHomes } from './household.js'
import { placesInARoutine } from './routine-places.js'

const { cloud, gateway, signIn, moveIn } = await startHomes(t)
const { catalog } = gateway.app
const { demo, neighbour, otherProject } = cloud.users
const { client } = await signIn(demo, { allow_unlock: true, fetch: fetchWithoutAbort })
const ownLamp = demo.device('Đèn trần')

/** Every kind of id that a household has. */
function idsOf(user): string[] {
  const [device, location] = [user.devices[0], user.locations[0]]
  const plain = [
    device.uuid,
    device.record.mac,
    location.uuid,
    user.groups[0].uuid,
    location.scenes[0].record.uuid,
    user.userId,
  ]
  return [...plain, `device:${plain[0]}`, `location:${plain[2]}`, `group:${plain[3]}`, `${plain[0]}:1`]
}

/** Values with which a call succeeds on the caller's own home. A new required argument must be added here. */
const valid = {
  uuid: ownLamp.uuid,
  id: `device:${ownLamp.uuid}`,
  query: 'đèn',
  locationUuid: demo.locations[0].uuid,
  macAddress: ownLamp.record.mac,
  elementIds: [1],
  command: [1, 1],
  scene: 'Xem phim',
  name: 'Thói quen',
  steps: [{ all: true, power: 'off' }],
}
const extras = {
  control_home: { all: true, power: 'off' },
  update_device: { uuid: ownLamp.uuid, desc: 'x' },
  cancel_schedule: { device: 'Đèn trần' },
  save_routine: { dryRun: true },
  update_schedule: { device: 'Đèn trần', skipNext: false },
}
/** Texts that name nothing: a foreign id is as good a label as any. */
const freeText = ['label', 'desc']

function validArguments({ name, input }) {
  const required = (input.required ?? []).map((key) => [key, input.properties[key].enum?.[0] ?? valid[key]])
  const missing = required.find(([, value]) => value === undefined)
  if (missing) throw new Error(`Give this test a valid ${missing[0]} for ${name}`)
  return { ...Object.fromEntries(required), ...extras[name] }
}

/** Each way to hand an id to the catalog: any text argument of a tool or prompt, and any template. */
function* waysIn(): Generator<[string, (id: string) => Promise<unknown>]> {
  for (const tool of catalog.all('tool')) {
    for (const [key, schema] of Object.entries<any>(tool.input.properties)) {
      if ((schema.items ?? schema).type !== 'string' || schema.enum || freeText.includes(key)) continue
      if (tool.name === 'save_routine' && key !== 'location') continue
      const args = (id) => ({ ...validArguments(tool), [key]: schema.items ? [id] : id })
      yield [`${tool.name} ${key}`, (id) => client.callTool({ name: tool.name, arguments: args(id) })]
    }
  }
  for (const [place, routine] of Object.entries(placesInARoutine))
    yield [
      `save_routine ${place}`,
      (text) =>
        client.callTool({
          name: 'save_routine',
          arguments: { name: 'Thử', steps: valid.steps, dryRun: true, ...routine(text) },
        }),
    ]
  for (const { uri, complete = {}, watch } of catalog.all('resource').filter(({ uri }) => uri.includes('{'))) {
    const fill = (id) => ({ uri: uri.replace(/{\w+}/g, id) })
    yield [uri, (id) => client.readResource(fill(id))]
    if (watch) yield [`watch ${uri}`, (id) => client.subscribeResource(fill(id))]
    for (const name of Object.keys(complete)) yield [`complete ${uri}`, completion({ type: 'ref/resource', uri }, name)]
  }
  for (const { name, input } of catalog.all('prompt')) {
    for (const key of Object.keys(input.properties)) {
      yield [`${name} ${key}`, (id) => client.getPrompt({ name, arguments: { [key]: id } })]
      yield [`complete ${name}`, completion({ type: 'ref/prompt', name }, key)]
    }
  }
}

const completion = (ref, name) => (value) => client.complete({ ref, argument: { name, value } })

t.test('anywhere in the catalog, a foreign id reads like an unknown one and writes nothing', async (t) => {
  // Their homes are in this replica's cache.
  for (const user of [neighbour, otherProject]) await (await signIn(user)).call('get_home')
  const foreign = [...idsOf(neighbour), ...idsOf(otherProject)]
  const madeUp = (id) => id.replace(/[0-9a-z]{12,}/i, 'f'.repeat(24))
  const answerTo = async (open, id) => JSON.stringify(await open(id).catch(String)).replaceAll(/[0-9a-z]{12,}/gi, 'ID')

  for (const [way, open] of waysIn()) {
    cloud.clearLog()
    const ask = async (ids: string[]) =>
      new Map(await Promise.all([...new Set(ids)].map(async (id) => [id, await answerTo(open, id)] as const)))
    const answers = await ask([...foreign, ...foreign.map(madeUp)])
    const differing = foreign
      .filter((id) => answers.get(id) !== answers.get(madeUp(id)) || /hàng xóm|dự án khác/.test(answers.get(id)!))
      .map((id) => answers.get(id))
    const probed = cloud.requests.filter(({ path }) => foreign.some((id) => path.includes(id)))
    t.same({ differing, writes: cloud.writes, probed }, { differing: [], writes: [], probed: [] }, way)
  }
})

t.test('foreign ids that belong together, and foreign names, find nothing either', async (t) => {
  const { refusal, call } = await signIn(demo, { allow_unlock: true })
  for (const user of [neighbour, otherProject]) {
    const [[device], [location], [group]] = [user.devices, user.locations, user.groups]
    const calls: [string, object][] = [
      ['get_device_state_by_mac', { locationUuid: location.uuid, macAddress: device.record.mac }],
      ['update_device', { uuid: ownLamp.uuid, locationId: location.uuid, groupId: group.uuid }],
      ['control_home', { devices: [device.uuid], room: group.uuid, location: location.uuid, power: 'on' }],
      ['control_home', { devices: [device.record.label], power: 'on' }],
      ['control_home', { room: group.label, power: 'on' }],
      ['activate_scene', { scene: location.scenes[0].record.label }],
    ]
    for (const [tool, args] of calls) t.match(await refusal(tool, args), 'not found', tool)
    t.equal((await call('search', { query: device.record.label })).total, 0)
  }
})

t.test('with the caller’s own ids every tool works, and none shows a secret', async (t) => {
  const tools = catalog
    .all('tool')
    .sort((one, other) => Number(one.effect === 'destructive') - Number(other.effect === 'destructive'))
  const fetches = [`location:${valid.locationUuid}`, `group:${demo.groups[0].uuid}`].map((id) => ({
    name: 'fetch',
    arguments: { id },
  }))
  for (const params of [...fetches, ...tools.map((tool) => ({ name: tool.name, arguments: validArguments(tool) }))]) {
    if (params.name === 'control_home') Object.assign(params.arguments, { except: ['Đèn vườn'] })
    if (['cancel_schedule', 'update_schedule'].includes(params.name))
      await client.callTool({ name: 'control_home', arguments: { devices: ['Đèn trần'], power: 'on', at: '+1h' } })
    if (params.name === 'undo')
      await client.callTool({ name: 'control_home', arguments: { devices: ['Đèn cây'], brightness: 33 } })
    const { isError, content, structuredContent } = await client.callTool(params)
    t.notOk(isError, params.name)
    t.notMatch(content[0].text, /mesh-key-|user-code-|extraInfo/)
    if (structuredContent) t.equal(content[0].text, JSON.stringify(structuredContent))
  }
})

t.test('a device that has gone to another user leaves the old home', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Giữ'), bulb('Bán')] })
  const [kept, sold] = home.user.devices
  await home.call('get_home')
  sold.record.userId = neighbour.userId
  t.match(await home.refusal('get_device', { uuid: sold.uuid }), 'not found')
  skipAhead(t, INVENTORY_TTL_MS)
  t.match(await home.refusal('control_device_simple', { uuid: sold.uuid, action: 'turn_on' }), 'not found')
  const { states } = await home.call('get_location_state', { locationUuid: home.house.uuid })
  t.same(
    states.map(({ devId }) => devId),
    [kept.uuid],
  )
})

t.test('a scene of the user’s that points at another location is not theirs to run', async (t) => {
  const home = await moveIn({ Sảnh: [bulb('Đèn')] }, { allow_unlock: true })
  home.house.addScene('Lạ', [[home.user.devices[0], [1, 1]]]).record.locId = neighbour.locations[0].uuid
  t.match(await home.refusal('activate_scene', { scene: 'Lạ' }), 'not found')
})
