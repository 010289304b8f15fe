import assert from 'node:assert/strict'
import t from 'tap'
import { ac, bulb, curtain, device, doorSensor, fan, gate, lamp, plug } from '../../src/demo/device-templates.js'
import { OFF, ON } from './household.js'
import { playing, type Story } from './timeline.js'

const pump = (more) => (home) => home.control({ devices: ['Bơm'], ...more })
const on = (duration?, at?) => pump({ power: 'on', duration, at })
const off = (duration?, at?) => pump({ power: 'off', duration, at })
const light = (more) => (home) => home.control({ devices: ['Đèn'], ...more })
const undo = (home) => home.call('undo')
const says = (act, pattern) => async (home) => assert.match((await act(home)).note ?? '', pattern)
const all =
  (...acts) =>
  async (home) => {
    for (const act of acts) await act(home)
  }
const nothingPending = async (home) => assert.deepEqual(await home.pending(), [])
const PUMP = [plug('Bơm')]

const stories: Record<string, Story> = {
  'a pump that is paused resumes, and stops when it was to stop': {
    devices: PUMP,
    day: {
      '08:00': on('20m'),
      '08:05': says(off('5m'), /08:10.*switch back on "Bơm".*will switch off "Bơm" on .*08:20/),
      '08:30': nothingPending,
    },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power off', '08:10 Bơm: power on', '08:20 Bơm: power off'],
  },
  'a pause that outlasts the pump’s time does not restart it': {
    devices: PUMP,
    day: { '08:00': on('10m'), '08:05': off('15m'), '08:30': nothingPending },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power off'],
  },
  'a running pump that is paused and then run for a while ends off': {
    devices: [plug('Bơm', { on: true })],
    day: { '08:00': off('20m'), '08:05': on('5m'), '08:30': nothingPending },
    sent: ['08:00 Bơm: power off', '08:05 Bơm: power on', '08:10 Bơm: power off'],
  },
  'levels stack, and the last end gives the value before the first': {
    devices: [lamp('Đèn', { on: true, brightness: 30 })],
    day: {
      '08:00': light({ brightness: 60, duration: '20m' }),
      '08:05': light({ brightness: 90, duration: '5m' }),
      '08:30': nothingPending,
    },
    sent: [
      '08:00 Đèn: brightness 60',
      '08:05 Đèn: brightness 90',
      '08:10 Đèn: brightness 60',
      '08:20 Đèn: brightness 30',
    ],
  },
  'a level that is covered ends in silence': {
    devices: [lamp('Đèn', { on: true, brightness: 30 })],
    day: {
      '08:00': light({ brightness: 60, duration: '10m' }),
      '08:05': light({ brightness: 90, duration: '15m' }),
      '08:30': null,
    },
    sent: ['08:00 Đèn: brightness 60', '08:05 Đèn: brightness 90', '08:20 Đèn: brightness 30'],
  },
  'each setting is held on its own': {
    devices: [ac('Điều hoà')],
    day: {
      '08:00': (home) => home.control({ devices: ['Điều hoà'], power: 'on', duration: '20m' }),
      '08:05': (home) => home.control({ devices: ['Điều hoà'], temperature: 20, duration: '5m' }),
      '08:30': null,
    },
    sent: [
      '08:00 Điều hoà: power on',
      '08:05 Điều hoà: temperature 20',
      '08:10 Điều hoà: temperature 26',
      '08:20 Điều hoà: power off',
    ],
  },
  'a temperature that travels in a whole frame does not hold the power': {
    devices: [device('Điều hoà', 16, [[257, 1, 1, 26, 0, 255]])],
    day: {
      '08:00': (home) => home.control({ devices: ['Điều hoà'], temperature: 20, duration: '5m' }),
      '08:10': nothingPending,
    },
    sent: [
      '08:00 Điều hoà: power on, mode cool, swing off, fanSpeed auto, temperature 20',
      '08:05 Điều hoà: power on, mode cool, swing off, fanSpeed auto, temperature 26',
    ],
  },
  'a level is not put back on a lamp that has gone off': {
    devices: [lamp('Đèn', { on: true, brightness: 30 })],
    day: {
      '08:00': light({ brightness: 90, duration: '10m' }),
      '08:05': (home) => home.set('Đèn', OFF),
      '08:20': nothingPending,
    },
    sent: ['08:00 Đèn: brightness 90'],
  },
  'a dark lamp stays on for the longer of two levels': {
    devices: [lamp('Đèn', { brightness: 30 })],
    day: {
      '08:00': light({ brightness: 90, duration: '10m' }),
      '08:05': light({ brightness: 20, duration: '15m' }),
      '08:30': nothingPending,
    },
    sent: [
      '08:00 Đèn: power on',
      '08:00 Đèn: brightness 90',
      '08:05 Đèn: brightness 20',
      '08:20 Đèn: brightness 30',
      '08:20 Đèn: power off',
    ],
  },
  'a schedule’s duration never shortens another hold': {
    devices: PUMP,
    day: { '08:00': all(on('25m', '08:05'), on('10m', '08:10')), '08:40': nothingPending },
    sent: ['08:05 Bơm: power on', '08:10 Bơm: power on', '08:30 Bơm: power off'],
  },
  'nor does a trigger’s': {
    devices: [bulb('Đèn'), doorSensor('Cửa', 50)],
    day: {
      '08:00': all(
        light({ power: 'on', duration: '30m' }),
        light({ power: 'on', duration: '5m', whenDevice: 'Cửa', when: 'contact=open' }),
      ),
      '08:05': (home) => home.set('Cửa', [51, 1]),
      '08:40': nothingPending,
    },
    sent: ['08:00 Đèn: power on', '08:05 Đèn: power on', '08:30 Đèn: power off'],
  },
  'a duration that is asked for now replaces the old one, and says both ends': {
    devices: PUMP,
    day: {
      '08:00': on('30m'),
      '08:05': says(on('5m'), /08:10.*switch off "Bơm".*replaces the timer \w+ on "Bơm", which was to end on .*08:30/),
      '08:40': nothingPending,
    },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power on', '08:10 Bơm: power off'],
  },
  'a plain "off" voids a pause, so the heater stays off': {
    devices: [plug('Bơm', { on: true })],
    day: { '08:00': off('10m'), '08:05': all(says(off(), /This ends the timer/), nothingPending), '08:20': null },
    sent: ['08:00 Bơm: power off', '08:05 Bơm: power off'],
  },
  ...Object.fromEntries(
    Object.entries({
      control_device: (home) =>
        home.call('control_device', { uuid: home.user.device('Bơm').uuid, elementIds: [1], command: OFF }),
      control_device_simple: (home) =>
        home.call('control_device_simple', { uuid: home.user.device('Bơm').uuid, action: 'turn_off' }),
    }).map(([tool, act]) => [
      `so does an "off" by ${tool}`,
      {
        devices: [plug('Bơm', { on: true })],
        day: { '08:00': off('10m'), '08:05': says(act, /This ends the timer/), '08:20': null },
        sent: ['08:00 Bơm: power off', '08:05 Bơm: power off'],
      },
    ]),
  ),
  'so does an "off" by a scene': {
    devices: [plug('Bơm', { on: true })],
    day: {
      '08:00': off('10m'),
      '08:05': (home) => (
        home.house.addScene('Đi vắng', [[home.user.device('Bơm'), OFF]]),
        home.call('activate_scene', { scene: 'Đi vắng' })
      ),
      '08:20': nothingPending,
    },
    sent: ['08:00 Bơm: power off'],
  },
  'so does an "off" by a schedule': {
    devices: PUMP,
    day: { '08:00': all(on('30m'), off('10m'), off(undefined, '08:05')), '08:20': nothingPending },
    sent: ['08:00 Bơm: power on', '08:00 Bơm: power off', '08:05 Bơm: power off'],
  },
  'a plain "close" voids a curtain’s hold': {
    devices: [curtain('Rèm', { open: true })],
    day: {
      '08:00': (home) => home.control({ devices: ['Rèm'], cover: 'close', duration: '10m' }),
      '08:05': (home) => home.control({ devices: ['Rèm'], cover: 'close' }),
      '08:20': nothingPending,
    },
    sent: ['08:00 Rèm: cover close', '08:05 Rèm: cover close'],
  },
  'a pending "off" stays while the device has not confirmed a plain one': {
    devices: PUMP,
    day: {
      '08:00': on('10m'),
      '08:05': async (home) => {
        home.user.device('Bơm').stuck = true
        await says(off(), /will switch off "Bơm" on .*08:10/)(home)
        home.user.device('Bơm').stuck = false
      },
      '08:20': nothingPending,
    },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power off', '08:10 Bơm: power off'],
  },
  'a plain "on" keeps the end, and says how to cancel it': {
    devices: PUMP,
    day: {
      '08:00': on('10m'),
      '08:05': says(on(), /Schedule (\w+) will switch off "Bơm" on .*08:10.*cancel_schedule with id "\1"/),
      '08:20': null,
    },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power on', '08:10 Bơm: power off'],
  },
  'a plain "on" ends a pause, and keeps the end under it': {
    devices: PUMP,
    day: { '08:00': all(on('20m'), off('10m')), '08:05': on(), '08:30': nothingPending },
    sent: ['08:00 Bơm: power on', '08:00 Bơm: power off', '08:05 Bơm: power on', '08:20 Bơm: power off'],
  },
  'a gate that is stopped half open is still shut': {
    devices: [gate('Cổng')],
    signIn: { allow_unlock: true },
    day: {
      '08:00': says(
        (home) => home.control({ devices: ['Cổng'], cover: 'open', duration: '10m' }),
        /08:10.*: close "Cổng"/,
      ),
      '08:05': (home) => home.control({ devices: ['Cổng'], cover: 'stop' }),
      '08:20': nothingPending,
    },
    sent: ['08:00 Cổng: cover open', '08:05 Cổng: cover stop', '08:10 Cổng: cover close'],
  },
  'a plain level stays': {
    devices: [lamp('Đèn', { on: true, brightness: 30 })],
    day: {
      '08:00': light({ brightness: 90, duration: '10m' }),
      '08:05': all(light({ brightness: 90 }), nothingPending),
      '08:20': null,
    },
    sent: ['08:00 Đèn: brightness 90', '08:05 Đèn: brightness 90'],
  },
  'an end and a start that are due together give one result, with no flicker': {
    devices: [lamp('Đèn', { brightness: 50 })],
    day: {
      '08:00': all(light({ brightness: 90, at: '08:05', duration: '5m' }), light({ brightness: 20, at: '08:10' })),
      '08:20': nothingPending,
    },
    sent: ['08:05 Đèn: power on', '08:05 Đèn: brightness 90', '08:10 Đèn: power on', '08:10 Đèn: brightness 20'],
  },
  'the second of two such levels returns to the state before the first': {
    devices: [lamp('Đèn', { brightness: 50 })],
    day: {
      '08:00': all(
        light({ brightness: 90, at: '08:05', duration: '5m' }),
        light({ brightness: 20, at: '08:10', duration: '10m' }),
      ),
      '08:30': nothingPending,
    },
    sent: [
      '08:05 Đèn: power on',
      '08:05 Đèn: brightness 90',
      '08:10 Đèn: power on',
      '08:10 Đèn: brightness 20',
      '08:20 Đèn: brightness 50',
      '08:20 Đèn: power off',
    ],
  },
  'of an "on" and an "off" at the same moment, only the "off" is sent': {
    devices: PUMP,
    day: { '08:00': all(off(undefined, '08:05'), on(undefined, '08:05')), '08:10': nothingPending },
    sent: ['08:05 Bơm: power off'],
  },
  'undo gives a pump its first end back': {
    devices: PUMP,
    day: {
      '08:00': on('10m'),
      '08:05': all(on('5h'), says(undo, /stands again.*08:10.*switch off "Bơm"/)),
      '08:20': nothingPending,
    },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power on', '08:10 Bơm: power off'],
  },
  'undo of a pause restarts the pump with its end': {
    devices: PUMP,
    day: { '08:00': all(on('10m'), off('1h')), '08:05': undo, '08:20': nothingPending },
    sent: ['08:00 Bơm: power on', '08:00 Bơm: power off', '08:05 Bơm: power on', '08:10 Bơm: power off'],
  },
  'undo starts nothing whose end has passed': {
    devices: PUMP,
    day: { '08:00': on('6m'), '08:05': off('1h'), '08:10': says(undo, /not started again/), '08:20': nothingPending },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power off'],
  },
  'nor after a plain "off"': {
    devices: PUMP,
    day: { '08:00': on('6m'), '08:05': off(), '08:10': undo, '08:20': nothingPending },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power off'],
  },
  'undo of a longer time stops a pump whose first end has passed': {
    devices: PUMP,
    day: { '08:00': on('6m'), '08:05': on('5h'), '08:10': undo, '08:20': nothingPending },
    sent: ['08:00 Bơm: power on', '08:05 Bơm: power on', '08:10 Bơm: power off'],
  },
  'a person who switches a pump off voids its holds, so no pause restarts it': {
    devices: PUMP,
    day: {
      '08:00': on('20m'),
      '08:05': all((home) => home.set('Bơm', OFF), on('5m', '08:10')),
      '08:30': nothingPending,
    },
    sent: ['08:00 Bơm: power on', '08:10 Bơm: power on', '08:15 Bơm: power off'],
  },
  'a person who switches it on in a pause keeps it on': {
    devices: [fan('Bơm', { on: true })],
    day: { '08:00': off('10m'), '08:05': (home) => home.set('Bơm', ON), '08:20': nothingPending },
    sent: ['08:00 Bơm: power off'],
  },
  'an older state that the cloud serves around the end does not leave the pump on': {
    devices: PUMP,
    day: {
      '08:00': on('10m'),
      '08:05': (home) => {
        home.set('Bơm', OFF)
        home.user.device('Bơm').updatedAt = '2027-01-20T00:00:00.000Z'
      },
      '08:20': nothingPending,
    },
    sent: ['08:00 Bơm: power on', '08:10 Bơm: power off'],
  },
  'a hold outlives the pause of its routine, and a cancel removes it': {
    devices: [plug('Bơm'), plug('Van')],
    day: {
      '08:00': (home) =>
        home.control({ devices: ['Bơm', 'Van'], power: 'on', at: '08:05', duration: '15m', repeat: 'daily' }),
      '08:10': all(
        says((home) => home.call('update_schedule', { all: true, paused: true }), /holds back no end/),
        says((home) => home.call('cancel_schedule', { device: 'Van' }), /"Van" stays as it is/),
      ),
      '08:30': null,
    },
    sent: ['08:05 Bơm: power on', '08:05 Van: power on', '08:20 Bơm: power off'],
  },
  'an answer names what is pending and will act against it': {
    devices: [plug('Bơm', { on: true }), lamp('Đèn'), doorSensor('Cửa', 50)],
    day: {
      '08:00': async (home) => {
        const { id } = (await pump({ power: 'on', at: '06:00', repeat: 'daily', duration: '15m' })(home)).schedule
        await says(
          pump({ power: 'off', duration: '7d', dryRun: true }),
          RegExp(`Schedule ${id} will set power on for "Bơm" on Friday 22 January 2027, 06:00`),
        )(home)
        const timer = (await on('30m')(home)).schedule.id
        await says(off(undefined, '+1h'), RegExp(`Schedule ${timer} will switch off "Bơm" on .*08:30`))(home)
        await says(light({ brightnessChange: -20, at: '+1h', dryRun: true }), /would fail for "Đèn": It is off/)(home)
        await light({ power: 'on', whenDevice: 'Cửa', when: 'contact=open', repeat: 'always' })(home)
        await says(
          light({ power: 'off', duration: '1h', dryRun: true }),
          /will set power on for "Đèn" if its condition comes true/,
        )(home)
      },
    },
    sent: ['08:00 Bơm: power on'],
  },
  'and the schedules of the maker’s app, once they have been listed': {
    devices: [plug('Bơm', { on: true })],
    day: {
      '08:00': async (home) => {
        const watering = home.house.addScene('Tưới cây', [[home.user.device('Bơm'), ON]], 1)
        watering.schedules.push({ ownerId: watering.record.uuid, time: 1380, weekdays: [0, 1, 2, 3, 4, 5, 6], mode: 0 })
        await home.pending()
        await says(
          pump({ power: 'off', duration: '7d', dryRun: true }),
          /"Tưới cây", which will change "Bơm" on Friday 22 January 2027, 06:00/,
        )(home)
      },
    },
    sent: [],
  },
}

t.test('the rules for holds', playing(stories))
