// Thirty automations of the kinds that the public examples of smart home systems show, followed to the simulator.
import assert from 'node:assert/strict'
import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { OFF, ON } from './household.js'
import { playing, type Story } from './timeline.js'

const { ac, bulb, climateSensor, curtain, device, doorSensor, fan, gate, lamp, lock, motionSensor, plug, smokeSensor } =
  make
const save = (routine) => (home) => home.save({ name: 'Thói quen', ...routine })
const control = (request) => (home) => home.control(request)
const set = (label, values) => (home) => home.set(label, values)
const motion = (isMoving, lux = 140) => set('Cảm biến', [52, Number(isMoving), lux])
const door = (isOpen) => set('Cửa', [51, Number(isOpen)])
const climate = (celsius, humidity = 60) => set('Nhiệt kế', [50, celsius * 10, humidity])
const is = (name, state, lasting?) => ({ device: name, state, for: lasting })
const step = (name, changes) => ({ devices: [name], ...changes })
const told =
  (...texts) =>
  async (home) => {
    const notices = (await home.notices()).filter(({ kind }) => kind === 'routine')
    assert.deepEqual(
      notices.map(({ text, devices = [] }) => [text, ...devices.map(({ state }) => JSON.stringify(state))].join(' ')),
      texts,
    )
  }

const stories: Record<string, Story> = {
  'the porch light from sunset until 22:00': {
    devices: [bulb('Đèn')],
    day: {
      '12:00': control(step('Đèn', { power: 'on', at: 'sunset', duration: 'until 22:00', repeat: 'daily' })),
      '23:00': null,
    },
    sent: ['17:40 Đèn: power on', '22:00 Đèn: power off'],
  },
  'the garden light from dusk to dawn': {
    devices: [bulb('Đèn')],
    day: {
      '12:00': control(step('Đèn', { power: 'on', at: 'hoàng hôn', duration: 'until sunrise', repeat: 'daily' })),
      'Fri 09:00': null,
    },
    sent: ['17:40 Đèn: power on', 'Fri 06:36 Đèn: power off'],
  },
  'the curtains close after sunset': {
    devices: [curtain('Rèm', { open: true })],
    day: { '12:00': control(step('Rèm', { cover: 'close', at: 'sunset+20m', repeat: 'daily' })), '19:00': null },
    sent: ['18:00 Rèm: cover close'],
  },
  'the stair light on motion at night, until it has been still for 5 minutes': {
    devices: [lamp('Đèn'), motionSensor('Cảm biến')],
    day: {
      '12:00': save({
        between: 'sunset-sunrise',
        when: is('Cảm biến', 'motion=true'),
        steps: [step('Đèn', { brightness: 20 })],
        until: is('Cảm biến', 'motion=false', '5m'),
      }),
      '13:00': motion(true),
      '13:05': motion(false),
      '18:00': motion(true),
      '18:05': motion(false),
      '19:00': null,
    },
    sent: ['18:00 Đèn: power on', '18:00 Đèn: brightness 20', '18:10 Đèn: brightness 80', '18:10 Đèn: power off'],
  },
  'the hall light on motion, only while it is dark': {
    devices: [bulb('Đèn'), motionSensor('Cảm biến')],
    day: {
      '12:00': save({
        when: is('Cảm biến', 'motion=true'),
        if: is('Cảm biến', 'lux < 50'),
        steps: [step('Đèn', { power: 'on', duration: '5m' })],
      }),
      '13:00': motion(true, 400),
      '13:05': motion(false, 400),
      '18:00': motion(true, 10),
      '19:00': null,
    },
    sent: ['18:00 Đèn: power on', '18:05 Đèn: power off'],
  },
  'the lights go off in an empty room': {
    devices: [bulb('Đèn', { on: true }), motionSensor('Cảm biến')],
    day: {
      '13:00': control(
        step('Đèn', { power: 'off', whenDevice: 'Cảm biến', when: 'motion=false for 10m', repeat: 'always' }),
      ),
      '13:05': motion(true),
      '13:10': motion(false),
      '18:00': null,
    },
    sent: ['13:20 Đèn: power off'],
  },
  'the wardrobe light follows its door': {
    devices: [bulb('Đèn'), doorSensor('Cửa', 90)],
    day: {
      '12:00': save({
        when: is('Cửa', 'contact=open'),
        steps: [step('Đèn', { power: 'on' })],
        until: is('Cửa', 'contact=closed'),
      }),
      '13:00': door(true),
      '13:05': door(false),
      '18:00': null,
    },
    sent: ['13:00 Đèn: power on', '13:05 Đèn: power off'],
  },
  'the air conditioner pauses while a window is open': {
    devices: [ac('Điều hoà', { on: true }), doorSensor('Cửa', 90)],
    day: {
      '12:00': save({
        when: is('Cửa', 'contact=open', '5m'),
        steps: [step('Điều hoà', { power: 'off' })],
        until: is('Cửa', 'contact=closed'),
      }),
      '13:00': door(true),
      '13:20': door(false),
      '18:00': null,
    },
    sent: ['13:05 Điều hoà: power off', '13:20 Điều hoà: power on'],
  },
  'the bathroom fan runs until the air is dry': {
    devices: [fan('Quạt'), climateSensor('Nhiệt kế', 26, 60)],
    day: {
      '12:00': save({
        when: is('Nhiệt kế', 'humidityPercent > 80'),
        steps: [step('Quạt', { power: 'on' })],
        until: is('Nhiệt kế', 'humidityPercent < 65'),
      }),
      '13:00': climate(26, 90),
      '13:10': climate(26, 70),
      '13:20': climate(26, 60),
      '18:00': null,
    },
    sent: ['13:00 Quạt: power on', '13:20 Quạt: power off'],
  },
  'the air conditioner starts when it is hot and somebody is in, in either order': {
    devices: [ac('Điều hoà'), climateSensor('Nhiệt kế', 26, 60), device('Cảm biến', 38, [[70, 0]])],
    day: {
      '12:00': save({
        when: [is('Nhiệt kế', 'temperatureC > 30'), is('Cảm biến', 'presence=true')],
        steps: [step('Điều hoà', { power: 'on' })],
      }),
      '13:00': climate(32),
      '13:05': set('Cảm biến', [70, 1]),
      '13:10': climate(28),
      '13:20': climate(31),
    },
    sent: ['13:05 Điều hoà: power on', '13:20 Điều hoà: power on'],
  },
  'a sleep curve for the night': {
    devices: [ac('Điều hoà')],
    day: {
      '12:00': save({
        at: '22:00',
        repeat: 'daily',
        steps: [
          step('Điều hoà', { power: 'on', temperature: 25 }),
          step('Điều hoà', { at: '01:00', temperature: 27 }),
          step('Điều hoà', { at: '06:00', power: 'off' }),
        ],
      }),
      'Fri 09:00': null,
    },
    sent: [
      '22:00 Điều hoà: power on',
      '22:00 Điều hoà: temperature 25',
      'Fri 01:00 Điều hoà: temperature 27',
      'Fri 06:00 Điều hoà: power off',
    ],
  },
  'the water heater twice a day': {
    devices: [plug('Bình nóng lạnh')],
    day: {
      '12:00': control(step('Bình nóng lạnh', { power: 'on', at: '06:00, 18:00', duration: '1h', repeat: 'daily' })),
      'Fri 09:00': null,
    },
    sent: ['18:00', '19:00', 'Fri 06:00', 'Fri 07:00'].map(
      (at, index) => `${at} Bình nóng lạnh: power ${index % 2 ? 'off' : 'on'}`,
    ),
  },
  'the garden is watered every second day': {
    devices: [plug('Bơm')],
    day: {
      '12:00': control(step('Bơm', { power: 'on', at: '13:00', duration: '10m', repeat: 'every 2 days' })),
      'Sat 13:10': null,
    },
    sent: ['13:00 Bơm: power on', '13:10 Bơm: power off', 'Sat 13:00 Bơm: power on', 'Sat 13:10 Bơm: power off'],
  },
  'it is not watered while the air is damp': {
    devices: [plug('Bơm'), climateSensor('Nhiệt kế', 26, 95)],
    day: {
      '12:00': save({
        at: '13:00, 18:00',
        repeat: 'daily',
        if: is('Nhiệt kế', 'humidityPercent < 85'),
        steps: [step('Bơm', { power: 'on', duration: '10m' })],
      }),
      '13:10': climate(26, 60),
      '19:00': async (home) =>
        assert.deepEqual(
          (await home.call('list_schedules', { id: 'Thói quen' })).runs.map(({ outcome, reason }) => [outcome, reason]),
          [
            ['ok', undefined],
            ['skipped', 'The condition on "Nhiệt kế" was false.'],
          ],
        ),
    },
    sent: ['18:00 Bơm: power on', '18:10 Bơm: power off'],
  },
  'two zones are watered one after the other': {
    devices: [plug('Van A'), plug('Van B')],
    day: {
      '12:00': save({
        at: '13:00',
        steps: [
          step('Van A', { power: 'on', duration: '10m' }),
          step('Van B', { at: '+10m', power: 'on', duration: '10m' }),
        ],
      }),
      '18:00': null,
    },
    sent: ['13:00 Van A: power on', '13:10 Van A: power off', '13:10 Van B: power on', '13:20 Van B: power off'],
  },
  'the mist runs every hour of the evening': {
    devices: [plug('Phun sương')],
    day: {
      '12:00': save({
        repeat: 'every 1h',
        between: '18:00-19:30',
        steps: [step('Phun sương', { power: 'on', duration: '5m' })],
      }),
      '23:00': null,
    },
    sent: ['18:00', '18:05', '19:00', '19:05'].map(
      (at, index) => `${at} Phun sương: power ${index % 2 ? 'off' : 'on'}`,
    ),
  },
  'the altar lamp on the first and the fifteenth of the lunar month': {
    devices: [bulb('Đèn thờ')],
    day: {
      '12:00': control(step('Đèn thờ', { power: 'on', at: '13:00', duration: '10m', repeat: 'mùng 1, rằm' })),
      'Sat 13:10': null,
    },
    sent: ['Fri 13:00 Đèn thờ: power on', 'Fri 13:10 Đèn thờ: power off'],
  },
  'the filter is flushed on a day of the month': {
    devices: [plug('Máy lọc')],
    day: {
      '12:00': control(step('Máy lọc', { power: 'on', at: '13:00', duration: '10m', repeat: 'monthly 1,23' })),
      'Sat 13:10': null,
    },
    sent: ['Sat 13:00 Máy lọc: power on', 'Sat 13:10 Máy lọc: power off'],
  },
  'the curtains open on workdays only': {
    devices: [curtain('Rèm')],
    day: { '12:00': control(step('Rèm', { cover: 'open', at: '06:00', repeat: 'weekdays' })), 'Sat 13:10': null },
    sent: ['Fri 06:00 Rèm: cover open'],
  },
  'all lights go off at night, a new lamp too, but not a new fridge or the night light': {
    devices: [bulb('Đèn A'), bulb('Đèn ngủ')],
    day: {
      '12:00': control({ all: true, type: 'light', except: ['Đèn ngủ'], power: 'off', at: '23:00', repeat: 'daily' }),
      '13:00': (home) => [bulb('Đèn B'), plug('Tủ lạnh'), plug('Đèn sưởi')].map((one) => home.house.addDevice(one)),
      '23:00': null,
    },
    sent: ['23:00 Đèn A: power off', '23:00 Đèn B: power off'],
  },
  'the house is shut for the night': {
    devices: [lock('Khoá', { open: true }), gate('Cổng', { open: true }), bulb('Đèn', { on: true }), lamp('Đèn ngủ')],
    day: {
      '12:00': save({
        at: '23:00',
        repeat: 'daily',
        steps: [
          step('Khoá', { lock: 'lock' }),
          step('Cổng', { cover: 'close' }),
          { all: true, type: 'light', power: 'off' },
          step('Đèn ngủ', { brightness: 5 }),
        ],
      }),
      '23:00': null,
    },
    sent: [
      '23:00 Cổng: cover close',
      '23:00 Đèn: power off',
      '23:00 Đèn ngủ: power on',
      '23:00 Đèn ngủ: brightness 5',
      '23:00 Khoá: lock',
    ],
  },
  'the door locks itself once it has been shut for a while': {
    devices: [lock('Khoá'), doorSensor('Cửa', 90)],
    day: {
      '12:00': save({
        when: [is('Cửa', 'contact=closed', '5m'), is('Khoá', 'lock=unlock')],
        steps: [step('Khoá', { lock: 'lock' })],
      }),
      '13:00': (home) => (door(true)(home), home.set('Khoá', [3, 1])),
      '13:05': door(false),
      '18:00': null,
    },
    sent: ['13:10 Khoá: lock'],
  },
  'an iron that has been on for an hour is switched off': {
    devices: [plug('Bàn là')],
    day: {
      '12:00': save({ when: is('Bàn là', 'power=on', '1h'), steps: [step('Bàn là', { power: 'off' })] }),
      '18:00': set('Bàn là', ON),
      '22:00': null,
    },
    sent: ['19:00 Bàn là: power off'],
  },
  'smoke stops the fan, lights the way and tells the family': {
    devices: [smokeSensor('Báo khói'), fan('Quạt', { on: true }), bulb('Đèn')],
    day: {
      '12:00': save({
        when: is('Báo khói', 'smoke=true'),
        steps: [step('Quạt', { power: 'off' }), step('Đèn', { power: 'on' }), { notify: 'Có khói' }],
      }),
      '13:00': set('Báo khói', [55, 1]),
      '13:05': told('Có khói'),
    },
    sent: ['13:00 Đèn: power on', '13:00 Quạt: power off'],
  },
  'a door that is left open is reported once': {
    devices: [doorSensor('Cửa', 90)],
    day: {
      '12:00': save({ when: is('Cửa', 'contact=open', '10m'), steps: [{ notify: 'Cửa chưa đóng' }] }),
      '13:00': door(true),
      '13:05': door(false),
      '13:10': door(true),
      '18:00': told('Cửa chưa đóng'),
    },
    sent: [],
  },
  'the family hears if grandmother has not moved by nine': {
    devices: [motionSensor('Cảm biến')],
    day: {
      '12:00': save({
        between: '06:00-09:00',
        when: is('Cảm biến', 'motion=false', '3h'),
        steps: [{ notify: 'Bà chưa dậy' }],
      }),
      'Fri 07:00': told(),
      'Fri 13:00': told('Bà chưa dậy'),
    },
    sent: [],
  },
  'the pump is checked every evening': {
    devices: [plug('Bơm', { on: true })],
    day: {
      '12:00': save({ at: '22:00', repeat: 'daily', steps: [{ notify: 'Kiểm tra bơm', devices: ['Bơm'] }] }),
      '23:00': told('Kiểm tra bơm {"power":"on"}'),
    },
    sent: [],
  },
  'a lamp makes the house look lived in, on the days of a trip only': {
    devices: [bulb('Đèn')],
    day: {
      '12:00': save({
        at: '13:00',
        repeat: 'daily',
        startDate: '2027-01-22',
        endDate: '2027-01-22',
        random: '20s',
        steps: [step('Đèn', { at: '+30s', power: 'on', duration: 'until 13:10' })],
      }),
      'Sat 13:10': null,
    },
    sent: ['Fri 13:00 Đèn: power on', 'Fri 13:10 Đèn: power off'],
  },
  '"film" runs a scene and then dims, when it is asked for': {
    devices: [lamp('Đèn', { on: true }), curtain('Rèm', { open: true }), plug('Loa')],
    day: {
      '12:00': (home) => {
        home.house.addScene('Bật loa', [[home.user.device('Loa'), ON]])
        return home.save({
          name: 'Xem phim',
          steps: [{ scene: 'Bật loa' }, step('Rèm', { cover: 'close' }), step('Đèn', { at: '+5m', brightness: 10 })],
        })
      },
      '18:00': (home) => home.call('activate_scene', { scene: 'xem phim' }),
      '19:00': (home) => assert.deepEqual(home.user.device('Loa').get(1), [1]),
    },
    sent: ['18:00 Rèm: cover close', '18:05 Đèn: brightness 10'],
  },
  'everything rests during a trip, and goes on afterwards': {
    devices: [plug('Bơm'), bulb('Đèn', { on: true }), doorSensor('Cửa', 90)],
    day: {
      '12:00': async (home) => {
        await home.control(step('Bơm', { power: 'on', at: '13:00', duration: '10m', repeat: 'daily' }))
        await home.control(step('Đèn', { power: 'off', whenDevice: 'Cửa', when: 'contact=open', repeat: 'always' }))
        await home.call('update_schedule', { all: true, pauseUntil: 'Sat 06:00' })
      },
      '18:00': (home) => (door(true)(home), home.set('Đèn', OFF)),
      'Sat 13:00': door(false),
      'Sat 13:10': door(true),
    },
    sent: ['Sat 13:00 Bơm: power on', 'Sat 13:10 Bơm: power off', 'Sat 13:10 Đèn: power off'],
  },
}

t.test('thirty automations', playing(stories))
