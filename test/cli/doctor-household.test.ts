import { readFileSync } from 'node:fs'
import t from 'tap'
import { packagePath } from '../../src/base/package.js'
import { assumptions, checkHousehold } from '../../src/cli/doctor/check-home.js'
import { demoProjects } from '../../src/demo/accounts.js'
import { lamp } from '../../src/demo/device-templates.js'
import { defaultQuirks } from '../../src/demo/quirks.js'
import { RogoClient } from '../../src/rogo/client.js'
import { startCloud } from '../support/gateway.js'

const cloud = await startCloud(t)
const client = new RogoClient({ baseUrl: cloud.url, timeoutMs: 20_000 })
t.teardown(() => client.close())
t.afterEach(() => cloud.reset())

/** Each finding as one line. */
async function examine(email = cloud.users.demo.email): Promise<string> {
  const [section] = await checkHousehold(client, [{ id: 'demo', configured: true, ...demoProjects.demo }], email)
  return section!.findings
    .map(({ status, check, message, advice = '' }) => `${status}: ${check}: ${message} ${advice}`)
    .join('\n')
}
const troubleIn = (report) => report.split('\n').filter((line) => /^(failure|differs)/.test(line))

t.test('it checks every assumption that the docs list', async (t) => {
  const page = readFileSync(packagePath('docs/rogo-cloud.md'), 'utf8')
  const table = /## What is assumed\n([^]*?)\n## /.exec(page)![1]!
  const points = [...table.matchAll(/^\| (\w.*?) +\|/gm)].map(([, point]) => point!.replaceAll('`', ''))
  t.same(points.slice(1), Object.keys(assumptions))
})

t.test('it tells each quirk of the simulator that a read can show, and fails on none', async (t) => {
  const [patch, tokens] = [/not seen: Whether PATCH/, /not seen: The tokens/]
  const quirks: Record<string, [unknown, RegExp][]> = {
    missing: [
      ['404', /holds: An unknown id.*gets 404/],
      ['empty', /holds: An unknown id.*gets an empty body/],
      ['null', /holds: An unknown id.*gets null/],
      ['{}', /holds: An unknown id.*gets {}/],
      ['[]', /holds: An unknown id.*gets \[\]/],
    ],
    errorBody: ['message', 'message-list', 'none'].map((body) => [body, /holds: The shape of error bodies/]),
    stateAsList: [[true, /holds: The wrapping of a state: A list, with the/]],
    stateWithoutDeviceLevel: [[true, /holds: The wrapping of a state: An object, without/]],
    readsLimitedToUser: [
      [true, /holds: .*It is limited/],
      [false, /holds: .*It is not limited/],
    ],
    patch: ['ignores-location', 'needs-full-body'].map((way) => [way, patch]),
    thingId: [
      ['mac', /holds: .*It is a mac\./],
      ['uuid', /holds: .*It is a uuid\./],
    ],
    rotateRefreshTokens: [[true, tokens]],
    expiresInAsText: [[true, tokens]],
    userIdClaim: [['sub', tokens]],
    junkInLists: [[true, /differs: Odd records/]],
  }
  t.same(Object.keys(quirks).sort(), Object.keys(defaultQuirks).sort())
  for (const [quirk, readings] of Object.entries(quirks)) {
    for (const [value, expected] of readings) {
      Object.assign(cloud.quirks, defaultQuirks, { [quirk]: value })
      const report = await examine()
      t.match(report, expected, `${quirk}: ${value}`)
      t.equal(troubleIn(report).length, Number(quirk === 'junkInLists'))
      t.match(await examine('nobody@example.com'), /^failure: Email: No project knows it/)
    }
  }
})

t.test('it tells where a household differs, and where it holds', async (t) => {
  const schedule = (scene, changes = {}) =>
    scene.schedules.push({ ownerId: scene.record.uuid, time: '1380', mode: 0, weekdays: [0, 4], ...changes })
  const trigger = (scene, changes = {}) =>
    scene.triggers.push({ smartId: scene.record.uuid, devId: 'a', condition: 2, value: [51, 1], ...changes })
  const report = (device, ...values) => values.forEach((value) => device.set(value))
  const cases: [(device, scene) => unknown, RegExp][] = [
    [(device) => report(device, [28, 500], [29, 3000], [30, 500, 3000]), /holds: Attribute 30/],
    [(device) => report(device, [28, 500], [29, 3000], [30, 900, 3000]), /differs: Attribute 30/],
    [(device) => report(device, [48, 60], [49, 255], [50, 255, 60]), /holds: Attribute 50/],
    [(device) => report(device, [48, 60], [50, 60, 255]), /differs: Attribute 50/],
    [(device) => report(device, [2, 1, 100]), /holds: A cover's/],
    [(device) => report(device, [2, 0, 100]), /differs: A cover's/],
    [(device) => report(device, [2, 2, 40]), /not seen: A cover's/],
    [(device) => report(device, [49, 65_486], [3, 7]), /differs: The encodings.*attribute 3, 49\./],
    [(device) => delete device.record.eid, /differs: A device without eid/],
    [(device) => (device.record.productInfos = [0, 777]), /warning: Unknown device types: 777\./],
    [(device) => (device.record.roomHint = ['x']), /warning: Unknown fields: devices.roomHint \(list\)/],
    [(device) => (device.record.features = [1, 4242]), /warning: Unknown attributes: 4242\./],
    [(_, scene) => schedule(scene), /holds: The app's schedules/],
    [(_, scene) => schedule(scene, { weekdays: [7] }), /differs: The app's schedules/],
    [(_, scene) => schedule(scene, { time: '06:00' }), /differs: The app's schedules/],
    [(_, scene) => trigger(scene), /holds: The app's automations/],
    [(_, scene) => trigger(scene, { condition: 9 }), /differs: The app's automations/],
    [() => cloud.fail('html', { path: '/device' }), /failure: GET \/device: The read ended as malformed/],
    [() => cloud.fail('key-rejected', { path: '/smartschedule' }), /warning: GET \/smartschedule/],
  ]
  for (const [change, expected] of cases) {
    const user = cloud.addUser()
    const home = user.addLocation()
    change(home.addDevice(lamp('Đèn')), home.addScene('Lịch', [], 1))
    t.match(await examine(user.email), expected)
    cloud.reset()
  }
  t.match(await examine(cloud.users.empty.email), /warning: Records: 0 devices[^]*not seen: The wrapping/)
})
