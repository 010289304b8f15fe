import t from 'tap'
import { ac, device, lamp } from '../../src/demo/device-templates.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { connect } from '../support/mcp.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { sent } from './household.js'

const LAG_MS = 400
const frameAc = (label) => device(label, 16, [[257, 0, 1, 26, 0, 255]], { record: { cdev: 12 } })

/** Each call goes to the next replica. */
async function behindLaggingCloud(t, gateways) {
  const { cloud } = gateways[0]
  cloud.timing.applyDelayMs = LAG_MS
  const user = cloud.addUser()
  const house = user.addLocation()
  const { email, password } = user
  const clients = await Promise.all(gateways.map((gateway) => connect(t, gateway, { email, password })))
  let calls = 0
  async function call(name, args) {
    const result = await clients[calls++ % clients.length].callTool({ name, arguments: args })
    if (result.isError) throw new Error(result.content[0].text)
    return result.structuredContent
  }
  const change = async ({ uuid }, changes) => (await call('control_home', { devices: [uuid], ...changes })).results[0]
  const run = ({ record }) => call('activate_scene', { scene: record.uuid })
  const room = (label, blueprint) => {
    const record = house.addRoom(label, [blueprint])
    return [record, user.device(blueprint.label)]
  }
  const commandsFor = ({ record }) => sent(cloud)[record.label]

  const cases = {
    async 'a temperature just after "on" does not switch an infrared AC off'(t) {
      const unit = house.addDevice(frameAc('Điều hoà'))
      for (const changes of [{ power: 'on' }, { temperature: 24 }, { fanSpeed: 'high' }, { temperatureChange: -1 }])
        await change(unit, changes)
      t.same(commandsFor(unit), [
        [257, 1, 1, 26, 0, 255],
        [257, 1, 1, 24, 0, 255],
        [257, 1, 1, 24, 3, 255],
        [257, 1, 1, 23, 3, 255],
      ])
    },
    async 'calls at once for one infrared AC lose none of their changes'(t) {
      const unit = house.addDevice(frameAc('Máy lạnh'))
      await Promise.all([change(unit, { power: 'on' }), change(unit, { temperature: 22 })])
      t.same(commandsFor(unit).at(-1), [257, 1, 1, 22, 0, 255])
    },
    async 'a raw frame is remembered too'(t) {
      const unit = house.addDevice(frameAc('Daikin'))
      await call('control_device', { uuid: unit.uuid, elementIds: [1], command: [257, 1, 2, 20, 1, 0] })
      await call('control_device_simple', { uuid: unit.uuid, action: 'set_temperature', value: 25 })
      t.same(commandsFor(unit).at(-1), [257, 1, 2, 25, 1, 0])
    },
    async 'two steps at once move a lamp by both'(t) {
      const light = house.addDevice(lamp('Đèn bàn', { on: true, brightness: 30 }))
      const rows = await Promise.all([20, 20].map((brightnessChange) => change(light, { brightnessChange })))
      t.match(rows, [{ status: 'confirmed' }, { status: 'confirmed' }])
      t.same(light.get(28), [700])
    },
    async 'a step for a room and one for its air conditioner take turns'(t) {
      const [, unit] = room('Gác', ac('LG', { on: true, temperature: 26 }))
      await Promise.all([
        call('control_home', { room: 'Gác', temperatureChange: -1 }),
        change(unit, { temperatureChange: -2 }),
      ])
      t.same(unit.get(20), [23])
    },
    async 'a level just after a scene that toggles a lamp off lights it'(t) {
      const light = house.addDevice(lamp('Đèn đảo', { on: true }))
      await run(house.addScene('Đảo', [[light, [1, 2]]]))
      t.match(await change(light, { brightness: 10 }), { status: 'confirmed' })
      t.same([light.get(1), light.get(28)], [[1], [100]])
    },
    async 'a level just after a lights-out scene lights the lamp'(t) {
      const light = house.addDevice(lamp('Đèn ngủ', { on: true }))
      await run(house.addScene('Đi ngủ', [[light, [1, 0]]]))
      t.match(await change(light, { brightness: 10 }), { status: 'confirmed' })
      await eventually('the lamp to shine', () => light.get(1)[0] === 1)
      t.same(commandsFor(light), [
        [1, 1],
        [28, 100],
      ])
    },
    async 'a step just after a scene starts from the level of the scene'(t) {
      const light = house.addDevice(lamp('Đèn trần', { on: true, brightness: 100 }))
      await run(house.addScene('Xem phim', [[light, [28, 200]]]))
      t.match(await change(light, { brightnessChange: -10 }), { status: 'confirmed', state: { brightness: 10 } })
    },
    async 'a scene for a whole room is remembered for its lamps'(t) {
      const [hall, light] = room('Sảnh', lamp('Đèn sảnh', { on: true, brightness: 100 }))
      await run(house.addScene('Dịu', [[hall, [30, 400, 2700]]]))
      await change(light, { brightnessChange: 20 })
      t.same(commandsFor(light), [[28, 600]])
    },
    async 'what is done by hand after a confirmed command counts'(t) {
      const light = house.addDevice(lamp('Đèn bếp', { on: true, brightness: 50 }))
      await change(light, { brightness: 90 })
      light.set([28, 500])
      await change(light, { brightnessChange: 10 })
      t.same(light.get(28), [600])
    },
  }
  for (const [title, test] of Object.entries(cases)) await t.test(title, test)
}

const patient = { CONTROL_CONFIRM_TIMEOUT: '10000' }

t.test('on one replica', async (t) => behindLaggingCloud(t, [await startGateway(t, { env: patient })]))

t.test('across two replicas', needsRedis, async (t) => {
  const env = { ...patient, REDIS_URL: (await startRedis(t)).url }
  const first = await startGateway(t, { env })
  const second = await startGateway(t, { cloud: first.cloud, env: { ...env, BASE_URL: first.url } })
  await behindLaggingCloud(t, [first, second])
})
