import t from 'tap'
import { demoLogin, demoProjects } from '../../src/demo/accounts.js'
import { lamp } from '../../src/demo/device-templates.js'
import { startDemoCloud } from '../../src/demo/cloud.js'
import { crowdMember } from '../../src/demo/load-test-homes.js'
import { apiKey, openClient, sharedCloud } from '../rogo/setup.js'
import { eventually } from '../support/eventually.js'

const cloud = await sharedCloud(t)
const { client, project } = openClient(t, cloud.url)
const { demo, neighbour, otherProject } = cloud.users

async function call(path, { key = apiKey, method = 'GET', body = undefined as any } = {}) {
  const response = await fetch(`${cloud.url}/iot-core${path}`, { method, headers: { 'x-header-apikey': key }, body })
  return { status: response.status, body: (await response.json()) as any }
}

async function command(device, values, elementIds = [1]) {
  await project.control(device.record, elementIds, values)
}

/** Commands apply in order, so once this one shows, all earlier ones have had their turn. */
async function settle() {
  const marker = demo.device('Đèn bàn')
  marker.set([29, 5000])
  await command(marker, [29, 3000])
  await eventually('earlier commands', () => marker.get(29)[0] === 3000)
}

t.test('the key alone opens every home of its project, secrets included', async (t) => {
  const door = neighbour.device('Khoá hàng xóm')
  t.match((await call(`/device/${demo.userId}/${door.uuid}`)).body, { userId: neighbour.userId })
  t.match((await call(`/group/${demo.userId}/${neighbour.groups[0].uuid}`)).body, { userId: neighbour.userId })
  t.match((await call(`/state/${door.record.locationId}/${door.record.mac}`)).body, { devId: door.uuid })
  t.match((await call(`/location/${neighbour.userId}`)).body[0].extraInfo.bleMesh.networkKeys[0], /^mesh-key-/)
  t.match((await call(`/user/${neighbour.userId}`)).body.code, /^user-code-/)
  await command(door, [3, 1])
  await eventually('the lock to open', () => door.get(3)[0] === 1)
})

t.test('a key opens no other project', async (t) => {
  const [foreign] = otherProject.devices
  t.equal((await call(`/user/${demo.userId}`, { key: 'wrong' })).status, 401)
  t.equal((await call(`/device/${demo.userId}/${foreign.uuid}`)).status, 404)
  t.equal((await call(`/state/devId/${foreign.uuid}`)).status, 404)
  t.equal(await project.login(otherProject.email, otherProject.password), undefined)
  t.ok(await client.project(demoProjects.other.apiKey).login(otherProject.email, otherProject.password))
  await command(foreign, [1, 1])
  await settle()
  t.strictSame(foreign.get(1), [0])
})

t.test('a command is accepted first and applied later, and a reset forgets it', async (t) => {
  const ceiling = demo.device('Đèn trần')
  cloud.timing.applyDelayMs = 600_000
  await command(ceiling, [1, 0])
  t.strictSame(cloud.commands, [{ uuid: ceiling.uuid, label: 'Đèn trần', elementIds: [1], command: [1, 0] }])
  t.strictSame(ceiling.get(1), [1])
  ceiling.set([28, 10])
  cloud.reset()
  t.strictSame([ceiling.get(28), cloud.commands, cloud.timing.applyDelayMs], [[800], [], 5])
})

t.test('any command is accepted, and a device follows only what it can', async (t) => {
  const [offline, stuck, fridge] = ['Đèn vườn', 'Đèn cây', 'Tủ lạnh'].map((label) => demo.device(label))
  stuck.stuck = true
  await command(offline, [1, 1])
  await command(stuck, [1, 1])
  await command(fridge, [28, 500])
  await command(fridge, [1, 0], [9])
  await command({ record: { uuid: 'nothing', eid: 1 } }, [1, 1])
  await settle()
  t.strictSame([offline.get(1), stuck.get(1), fridge.state], [[0], [0], { 1: { 1: [1, 1] } }])
  t.equal((await call('/control/device', { method: 'POST', body: '{"command":' })).status, 400)
})

t.test('gangs, curtains, compound commands and silent devices act like real ones', async (t) => {
  const labels = ['Công tắc sân', 'Rèm cửa', 'Đèn trần', 'Điều hoà phòng ngủ', 'Ổ cắm máy in']
  const [wall, curtain, ceiling, ac, silent] = labels.map((label) => demo.device(label))
  await command(wall, [1, 1], [2])
  await command(curtain, [2, 0])
  await command(ceiling, [30, 250, 2700])
  await command(ac, [257, 1, 2, 24, 3, 0])
  await command(silent, [1, 1])
  await settle()
  t.strictSame([wall.get(1, 1), wall.get(1, 2)], [[0], [1]])
  t.strictSame(curtain.get(2), [0, 0])
  t.strictSame([ceiling.get(28), ceiling.get(29)], [[250], [2700]])
  t.strictSame(ac.state, { 1: { 1: [1, 1], 17: [17, 2], 19: [19, 3], 20: [20, 24] } })
  t.strictSame(silent.get(1), [1])
})

t.test('a scene reaches its devices, gangs and rooms', async (t) => {
  const bedroomFan = demo.device('Quạt trần', 'Phòng ngủ')
  bedroomFan.set([1, 1])
  for (const scene of await project.scenes(demo.userId)) {
    if (['Về nhà', 'Tắt phòng ngủ'].includes(scene.label)) await project.activateScene(scene)
  }
  await settle()
  t.strictSame(demo.device('Cổng').get(2), [1])
  t.strictSame(demo.device('Công tắc sân').state, { 1: { 1: [1, 1] }, 2: { 1: [1, 0] } })
  t.strictSame([bedroomFan.get(1), demo.device('Quạt trần', 'Phòng khách').get(1)], [[0], [1]])
})

t.test('the offline lamp is listed by mac or by uuid, beside a phone', async (t) => {
  for (const thingId of ['mac', 'uuid'] as const) {
    cloud.quirks.thingId = thingId
    const offline = (await project.thingStatuses(demo.userId)).filter(({ status }) => status === 255)
    t.match(offline, [{ type: 'MOBILE_IOS' }, { thingId: demo.device('Đèn vườn').record[thingId].toUpperCase() }])
    t.equal(offline.length, 2)
  }
})

t.test('a move to another location can be ignored in silence', async (t) => {
  const user = cloud.addUser()
  const [from, to] = [user.addLocation('A'), user.addLocation('B')]
  const { uuid } = from.addDevice(lamp('Đèn'))
  const devicesIn = async (location) => (await call(`/device/${user.userId}?locationId=${location.uuid}`)).body.length
  cloud.quirks.patch = 'ignores-location'
  await project.updateDevice(user.userId, uuid, { locationId: to.uuid })
  t.equal(await devicesIn(to), 0)
  cloud.quirks.patch = 'partial'
  await project.updateDevice(user.userId, uuid, { locationId: to.uuid })
  t.equal(await devicesIn(to), 1)
})

t.test('ids and refresh tokens survive a restart, but not a new password', async (t) => {
  const signIn = await project.login(demoLogin.email, demoLogin.password)
  t.notMatch(JSON.stringify(cloud.requests), demoLogin.password, 'the log holds no password')
  const restarted = await startDemoCloud()
  t.teardown(() => restarted.close())
  const again = openClient(t, restarted.url).project
  t.strictSame(await again.refresh(signIn.refreshToken), signIn)
  t.strictSame(await again.devices(signIn.userId), await project.devices(signIn.userId))
  restarted.users.demo.password = 'changed'
  t.equal(await again.refresh(signIn.refreshToken), undefined)
})

t.test('only the profile shows that a user is disabled', async (t) => {
  const { email, password, userId } = cloud.users.disabled
  t.ok(await project.login(email, password))
  t.match(await project.user(userId), { userMode: 1 })
})

t.test('a large home and a crowd are served like any other', async (t) => {
  const devices = await project.devices(cloud.addLargeHome(2005).userId)
  t.equal(new Set(devices.map(({ label }) => label)).size, 2005)
  cloud.addCrowd(1000)
  const { email, password, userId, deviceUuid } = crowdMember(999)
  t.match(await project.login(email, password), { userId })
  t.match(await project.deviceState(deviceUuid), { devId: deviceUuid })
})

t.test('a fault hits only its project, method and path, until it is ended', async (t) => {
  const end = cloud.fail('500', { project: 'demo', method: 'GET', path: '/user' })
  t.equal((await call(`/user/${demo.userId}`)).status, 500)
  t.equal((await call(`/device/${demo.userId}`)).status, 200)
  t.equal((await call(`/user/${otherProject.userId}`, { key: demoProjects.other.apiKey })).status, 200)
  end()
  t.equal((await call(`/user/${demo.userId}`)).status, 200)
})

t.test('latency and slowness add up', async (t) => {
  cloud.timing.latencyMs = 60
  cloud.fail('slow', { delayMs: 60 })
  const startedAt = performance.now()
  t.ok(await project.user(demo.userId))
  t.ok(performance.now() - startedAt >= 110)
})

t.test('the log keeps the latest requests and forgets the oldest', async (t) => {
  for (let round = 0; round < 90; round++) {
    await Promise.all(Array.from({ length: 50 }, (_, index) => project.user(`${round}-${index}`)))
  }
  t.ok(cloud.requests.length >= 2000 && cloud.requests.length <= 4000)
  t.match(cloud.requests.at(-1).path, '/user/89-')
})
