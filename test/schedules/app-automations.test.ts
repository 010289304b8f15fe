import t from 'tap'
import { doorSensor, plug } from '../../src/demo/device-templates.js'
import { describeAppAutomations } from '../../src/home/app-automations/describe.js'
import { openClient, sharedCloud } from '../rogo/setup.js'

const nameOfDevice = (uuid, element) => (uuid === 'sensor' && element === 1 ? 'Sensor' : undefined)

function whenOf({ smart = {}, schedules = [] as object[], triggers = [] as object[], offsetMinutes = 420 }) {
  const [routine] = describeAppAutomations({
    smarts: [{ uuid: 'smart', label: 'Routine', locId: 'home', type: 2, subType: 0, ...smart }],
    schedules: schedules.map((fields) => ({
      ownerId: 'smart',
      time: 1380,
      weekdays: [0, 1, 2, 3, 4],
      mode: 0,
      ...fields,
    })),
    triggers: triggers.map((fields) => ({
      smartId: 'smart',
      devId: 'sensor',
      elm: 1,
      condition: 2,
      value: [51, 1],
      ...fields,
    })),
    offsetMinutes,
    nameOfDevice,
    does: () => '',
  })
  return routine.when
}

const schedules = [
  [{}, 420, '06:00 every Monday to Friday'],
  [{}, 0, '23:00 every Monday, Tuesday, Wednesday, Thursday and Sunday'],
  [{ time: 1020, weekdays: [6] }, 420, '00:00 every Sunday'],
  [{ time: 60, weekdays: [0, 1] }, -210, '21:30 every Saturday and Sunday'],
  [{ time: '15', weekdays: ['3'], mode: '1' }, 345, '06:00 every Wednesday'],
  [{ time: 0, weekdays: 3 }, 420, '07:00 every Wednesday'],
  [{ mode: 2 }, 420, '06:00 every Monday to Friday (disabled)'],
  [{ mode: 9 }, 420, '06:00 every Monday to Friday (unreadable whether enabled)'],
  [{ weekdays: [] }, 420, '06:00 on unreadable days'],
  [{ weekdays: [1, 7] }, 420, '06:00 on unreadable days'],
  [{ weekdays: null }, 420, '06:00 on unreadable days'],
  [{ time: 1440 }, 420, 'an unreadable time'],
  [{ time: null, mode: 2 }, 420, 'an unreadable time (disabled)'],
] as const

const OPEN = 'Sensor reports contact=open'
const UNREADABLE = 'Sensor meets an unreadable condition'
const triggers = [
  [{}, OPEN],
  [{ conditionExt: 0, elmExt: 0, valueExt: [], timeJob: [0, 1439], timeCfg: ['0', '0'] }, OPEN],
  [{ elm: '1', condition: '7', value: ['49', '305'] }, 'Sensor reports temperatureC > 30.5'],
  [{ condition: 5, value: [54, 20] }, 'Sensor reports lux < 20'],
  [{ condition: 6, value: [9, 10] }, 'Sensor reports batteryPercent <= 10'],
  [{ condition: 8, value: [48, 80] }, 'Sensor reports humidityPercent >= 80'],
  [{ condition: 1, value: [1] }, 'Sensor reports any change of power'],
  [{ condition: 3, value: [17, 1, 2] }, UNREADABLE],
  [{ condition: 4, value: [49, 200, 300] }, UNREADABLE],
  [{ condition: 7, value: [50, 300, 80] }, UNREADABLE],
  [{ condition: 7 }, UNREADABLE],
  [{ value: [999, 1] }, UNREADABLE],
  [{ value: [51, 7] }, UNREADABLE],
  [{ value: [82, 10] }, UNREADABLE],
  [{ value: 'open' }, UNREADABLE],
  [{ devId: null }, 'an unreadable condition is met'],
  [{ devId: 'hidden' }, 'a device meets a condition'],
  [{ elmExt: 1, conditionExt: 5, valueExt: [54, 20] }, `${OPEN} (second condition: Sensor reports lux < 20)`],
  [{ elmExt: 2, conditionExt: 5, valueExt: [54, 20] }, `${OPEN} (second condition: a device meets a condition)`],
  [{ timeJob: [1320, 360], timeCfg: [3, 90] }, `${OPEN} (from 22:00 to 06:00, with a wait of 1 minute 30 seconds)`],
  [{ timeJob: [1320], timeCfg: [9, 5] }, `${OPEN} (during unreadable hours, with unreadable timing)`],
] as const

t.test('a schedule is told in the home’s time, with its days moved past midnight', async (t) => {
  for (const [fields, offsetMinutes, words] of schedules) {
    t.equal(whenOf({ schedules: [fields], offsetMinutes }), `Set up for ${words}.`)
  }
})

t.test('a trigger is told as far as it can be read, and may be told', async (t) => {
  for (const [fields, words] of triggers) t.equal(whenOf({ triggers: [fields] }), `Set up for when ${words}.`)
})

t.test('several triggers are joined as their automation says', async (t) => {
  const motion = 'Sensor reports motion=true'
  for (const [subType, words] of [
    [0, `Set up for when ${OPEN} or ${motion}.`],
    ['1', `Set up for when ${OPEN} and ${motion}.`],
    [67, `Set up as a no-motion rule, with these triggers: ${OPEN}; ${motion}.`],
    [undefined, `Set up for when ${OPEN}; ${motion}. Whether it takes one of these or all is unreadable.`],
  ]) {
    t.equal(whenOf({ smart: { subType }, triggers: [{}, { value: [53, 1] }] }), words)
  }
})

t.test('a routine without records of its own says so', async (t) => {
  t.equal(whenOf({ smart: { type: 3 }, schedules: [{ ownerId: 'other' }] }), 'Set up, but its times are unreadable.')
  t.equal(whenOf({ triggers: [{ smartId: 'other' }] }), 'Set up, but its triggers are unreadable.')
})

t.test('the cloud’s schedules and automations make a row each, and its scenes none', async (t) => {
  const cloud = await sharedCloud(t)
  const { project } = openClient(t, cloud.url)
  const user = cloud.addUser()
  const home = user.addLocation('Nhà')
  const [pump, door] = [home.addDevice(plug('Máy bơm')), home.addDevice(doorSensor('Cửa sau', 90))]
  const add = (label, type) => home.addScene(label, [[pump, [1, 1]]], type)
  const [, watering, alarm] = [add('Bật bơm', 0), add('Tưới cây', 1), add('Báo cửa', 2)]
  const owner = { ownerId: watering.record.uuid, ownerType: 11, userId: user.userId }
  watering.schedules.push(
    { ...owner, uuid: 'morning', time: 1380, weekdays: [0, 1, 2, 3, 4], mode: 1 },
    { ...owner, uuid: 'evening', time: 630, weekdays: [0, 6], mode: 2 },
  )
  alarm.triggers.push({
    uuid: 'opened',
    smartId: alarm.record.uuid,
    devId: door.uuid,
    elm: 1,
    condition: 2,
    value: ['51', '1'],
  })

  const routines = describeAppAutomations({
    smarts: await project.scenes(user.userId),
    schedules: await project.scheduleRecords(user.userId),
    triggers: await project.triggerRecords(user.userId),
    offsetMinutes: 420,
    nameOfDevice: (uuid) => user.devices.find((device) => device.uuid === uuid)?.record.label,
    does: ({ smid }) => `smart ${smid}`,
  })
  t.strictSame(routines, [
    {
      name: 'Tưới cây',
      kind: 'schedule',
      when: 'Set up for 06:00 every Monday to Friday; 17:30 every Saturday and Sunday (disabled).',
      does: 'smart 2',
    },
    { name: 'Báo cửa', kind: 'automation', when: 'Set up for when Cửa sau reports contact=open.', does: 'smart 3' },
  ])
})
