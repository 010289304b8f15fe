import t from 'tap'
import { demoProjects } from '../../src/demo/accounts.js'
import { lamp } from '../../src/demo/device-templates.js'
import { eventually } from '../support/eventually.js'
import { apiKey, errorOf, openClient, sharedCloud } from './setup.js'

const cloud = await sharedCloud(t)
const { client, project } = openClient(t, cloud.url)
const { demo, neighbour } = cloud.users
const ceiling = demo.device('Đèn trần')

t.test('the base URL works with or without a trailing slash or /iot-core', async (t) => {
  for (const ending of ['', '/', '//', '/iot-core', '/iot-core/']) {
    t.match(await openClient(t, cloud.url + ending).project.user(demo.userId), { userId: demo.userId }, ending)
  }
})

t.test('a wrong base URL is the operator’s fault, not a wrong password or an empty home', async (t) => {
  const lost = openClient(t, new URL(cloud.url).origin).project
  await t.rejects(lost.login(demo.email, demo.password), /IOT_API_BASE_URL/)
  await t.rejects(lost.devices(demo.userId), /IOT_API_BASE_URL/)
})

t.test('login finds the user in either claim, whatever the type of expires_in', async (t) => {
  t.match(await project.login(demo.email, demo.password), { userId: demo.userId, refreshToken: String })
  Object.assign(cloud.quirks, { userIdClaim: 'sub', expiresInAsText: true })
  t.match(await project.login(demo.email, demo.password), { userId: demo.userId })
})

t.test('a wrong password and a wrong key are told apart, whatever the error body', async (t) => {
  const wrongKey = client.project('not-the-key-of-any-project')
  for (const errorBody of ['message', 'message-list', 'none'] as const) {
    cloud.quirks.errorBody = errorBody
    t.equal(await project.login(demo.email, 'wrong'), undefined)
    t.equal(await project.login('no-address', 'wrong'), undefined)
    t.equal(await project.acceptsKey(), true)
    t.equal(await wrongKey.login(demo.email, demo.password), undefined)
    t.equal(await wrongKey.acceptsKey(demo.userId), false)
  }
  t.equal(await client.project('a key\nthat fits no header').acceptsKey(), false)
})

t.test('an outage is neither a refusal nor a verdict on the key', async (t) => {
  cloud.fail('500')
  await t.rejects(project.login(demo.email, demo.password), { fault: 'server_error', mayHaveHappened: false })
  await t.rejects(project.refresh('token'), { fault: 'server_error' })
  t.equal(cloud.requests.length, 2, 'credentials are sent once')
  await t.rejects(project.acceptsKey(), { fault: 'server_error' })
})

t.test('refresh gives the token to use next, the same or a new one', async (t) => {
  const first = await project.login(demo.email, demo.password)
  t.strictSame(await project.refresh(first.refreshToken), first)
  cloud.quirks.rotateRefreshTokens = true
  const second = await project.refresh(first.refreshToken)
  t.not(second.refreshToken, first.refreshToken)
  t.equal(await project.refresh(first.refreshToken), undefined)
  t.match(await project.refresh(second.refreshToken), { userId: demo.userId })
})

t.test('every way of saying "none" is an absence, not an error', async (t) => {
  for (const missing of ['404', 'empty', 'null', '{}', '[]'] as const) {
    cloud.quirks.missing = missing
    const silent = demo.device('Ổ cắm máy in').uuid
    const singles = [project.user('nobody'), project.device(demo.userId, 'nothing'), project.deviceState(silent)]
    t.strictSame(await Promise.all(singles), [undefined, undefined, undefined], missing)
    t.strictSame(await project.locationStates('nowhere'), [], missing)
    for (const list of ['devices', 'groups', 'locations', 'scenes', 'sceneCommands']) {
      if (missing !== '404') t.strictSame(await project[list]('nobody'), [], `${list}: ${missing}`)
      else {
        cloud.fail('proxy', { times: 1, text: '{"statusCode":404,"message":"Not found"}' })
        t.strictSame(await project[list](demo.userId), [], `${list}: 404 for a user who can be read`)
      }
    }
    t.equal(await project.acceptsKey(), true)
  }
})

t.test('a 404 for no groups is an empty list, also for a user without a profile', async (t) => {
  cloud.fail('proxy', { path: /^\/(user|group|smart)/, text: '{"statusCode":404,"message":"Not found"}' })
  for (const list of ['groups', 'scenes', 'sceneCommands']) t.strictSame(await project[list](demo.userId), [], list)
})

t.test('a proxy’s 404 in JSON does not say that a device is gone', async (t) => {
  const [device] = await project.devices(demo.userId)
  cloud.fail('proxy', { text: '{"message":"Not Found"}' })
  const calls = {
    read: () => project.device(demo.userId, device.uuid),
    control: () => project.control(device, [1], [1, 0]),
    update: () => project.updateDevice(demo.userId, device.uuid, { label: 'Tên mới' }),
    delete: () => project.deleteDevice(demo.userId, device.uuid),
  }
  for (const [name, call] of Object.entries(calls)) await t.rejects(call(), { fault: 'wrong_address' }, name)
})

t.test('another user’s device is missing, whether or not the cloud hands it over', async (t) => {
  for (const limited of [false, true]) {
    cloud.quirks.readsLimitedToUser = limited
    t.equal(await project.device(neighbour.userId, ceiling.uuid), undefined)
    t.match(await project.device(demo.userId, ceiling.uuid), { label: 'Đèn trần' })
  }
})

t.test('a state has one shape, however it is wrapped', async (t) => {
  const { uuid, record, updatedAt } = demo.device('Công tắc sân')
  const state = { [uuid]: { 1: { 1: [1, 0] }, 2: { 1: [1, 0] } } }
  const expected = { mac: record.mac, devId: uuid, updatedAt, state }
  for (const stateAsList of [false, true]) {
    for (const stateWithoutDeviceLevel of [false, true]) {
      Object.assign(cloud.quirks, { stateAsList, stateWithoutDeviceLevel })
      t.strictSame(await project.deviceState(uuid), expected)
    }
  }
  const states = await project.locationStates(record.locationId)
  t.strictSame(
    states.find(({ devId }) => devId === uuid),
    expected,
  )
})

t.test('junk in a list costs none of its records, and no list holds a secret', async (t) => {
  const lists = ['devices', 'groups', 'locations', 'scenes', 'sceneCommands', 'thingStatuses']
  const readAll = () =>
    Promise.all([...lists.map((list) => project[list](demo.userId)), project.locationStates(demo.locations[0].uuid)])
  const clean = await readAll()
  t.ok(clean.every((records) => records.length > 0))
  cloud.quirks.junkInLists = true
  t.strictSame(await readAll(), clean)
  t.notMatch(JSON.stringify([clean, await project.user(demo.userId)]), /extraInfo|mesh-key|user-code/)
})

t.test('a command is addressed from the record, and a device without a root is its own', async (t) => {
  const behindHub = demo.device('Đèn cây')
  await project.control(await project.device(demo.userId, ceiling.uuid), [1], [28, 500])
  await project.control(await project.device(demo.userId, behindHub.uuid), [1], [1, 1])
  const route = { elementIds: [1], endpoint: 'rogo-demo', partnerId: 'RG', protocolCtl: 2 }
  t.strictSame(
    cloud.writes.map(({ body }) => body),
    [
      { ...route, eid: ceiling.record.eid, rootUuid: ceiling.uuid, command: [28, 500] },
      { ...route, eid: behindHub.record.eid, rootUuid: demo.device('Bộ điều khiển trung tâm').uuid, command: [1, 1] },
    ],
  )
  await eventually('both lamps', () => ceiling.get(28)[0] === 500 && behindHub.get(1)[0] === 1)
})

t.test('a scene runs by its number and location', async (t) => {
  const scene = (await project.scenes(demo.userId)).find(({ label }) => label === 'Về nhà')
  await project.activateScene(scene)
  t.strictSame(cloud.writes[0].body, { smid: 3, locId: demo.locations[0].uuid })
  await t.rejects(project.activateScene({ ...scene, smid: undefined }), { fault: 'malformed' })
  t.equal(cloud.writes.length, 1)
})

t.test('an update sends only what changed, and a refused one is an error', async (t) => {
  const user = cloud.addUser()
  const { uuid } = user.addLocation().addDevice(lamp('Đèn'))
  await project.updateDevice(user.userId, uuid, { label: 'Đèn mới', desc: undefined })
  t.strictSame(cloud.writes[0].body, { uuid, label: 'Đèn mới' })
  t.match(await project.device(user.userId, uuid), { label: 'Đèn mới' })
  cloud.quirks.patch = 'needs-full-body'
  await t.rejects(project.updateDevice(user.userId, uuid, { label: 'x' }), { fault: 'refused', mayHaveHappened: false })
  await project.deleteDevice(user.userId, uuid)
  t.strictSame(await project.devices(user.userId), [])
  await t.rejects(project.deleteDevice(user.userId, uuid), { code: 'not_found' })
})

t.test('an id stays inside its path segment', async (t) => {
  t.equal(await project.deviceState(`../../device/${neighbour.userId}?a=#é`), undefined)
  t.equal(cloud.requests[0].path, `/state/devId/..%2F..%2Fdevice%2F${neighbour.userId}%3Fa%3D%23%C3%A9`)
  for (const id of ['', '.', '..', '\ud800', 'x'.repeat(257)]) {
    t.equal((await errorOf(project.device(demo.userId, id))).code, 'invalid_arguments')
    t.equal((await errorOf(project.locationStates(id))).code, 'invalid_arguments')
  }
  t.equal(cloud.requests.length, 1)
})

t.test('the request id and traceparent reach the cloud, and odd ones are left out', async (t) => {
  const traceparent = `00-${'ab'.repeat(16)}-${'cd'.repeat(8)}-01`
  await client.project(apiKey, { requestId: 'request-7', traceparent }).user(demo.userId)
  await client.project(demoProjects.other.apiKey, { requestId: 'a\r\nb', traceparent: 'junk' }).user(demo.userId)
  t.strictSame(
    cloud.requests.map((request) => [request.project, request.requestId, request.traceparent]),
    [
      ['demo', 'request-7', traceparent],
      ['other', undefined, undefined],
    ],
  )
})
