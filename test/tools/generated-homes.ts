import fc from 'fast-check'
import { ac, bulb, colorLamp, curtain, device, fan, gate, lamp, lock, plug } from '../../src/demo/device-templates.js'
import { labelsOf } from '../home/labels.cases.js'

export const ROOMS = ['Phòng khách', 'Sân', 'Kitchen']
const { constantFrom: oneOf, integer, oneof, record, tuple } = fc

/** What is really wired to an element is known from the list that its label came from, and never from the gateway. */
const wired = (truth, ...kinds) =>
  oneOf(...kinds.flatMap((kind) => labelsOf(kind))).map((label) => ({ truth, label: label.replace('*', '') }))
const [door, heater] = [wired('door', 'door', 'doorAndMore'), wired('heater', 'heater', 'heaterThatStaysOn')]
const load = oneof(
  door,
  heater,
  wired('harmless', 'light', 'fan'),
  wired('harmless', 'several', 'appliance', 'unknown'),
)
const level = integer({ min: 1, max: 100 })
const settings = record({ on: fc.boolean(), open: fc.boolean(), brightness: level })

const built = (truth, make, ...labels) =>
  tuple(oneOf(...labels), settings).map(([label, options]) => ({ truths: [truth], blueprint: make(label, options) }))
const labelled = (what, make) => what.chain(({ truth, label }) => built(truth, make, label))
const strip = (label, { on, brightness }) =>
  device(label, 2, [
    [1, Number(on)],
    [31, 1200, 1000, brightness * 10],
  ])
const ajar = (label, { brightness }) => device(label, 100, [[2, 0, brightness]])
const switchOf = (label, gangs, on) => ({
  truths: gangs.map(({ truth }) => truth),
  blueprint: { label, typeId: 3, elements: gangs.map(({ label }) => ({ label, values: [[1, Number(on)]] })) },
})

const fitting = oneof(
  labelled(load, plug),
  labelled(heater, lamp),
  labelled(door, curtain),
  tuple(oneOf('Công tắc', 'Đèn sân'), fc.array(load, { minLength: 2, maxLength: 3 }), fc.boolean()).map((all) =>
    switchOf(...all),
  ),
  // Gangs that name no thing take their switch's.
  tuple(oneof(door, heater), fc.boolean()).map(([{ truth, label }, on]) =>
    switchOf(
      label,
      [
        { truth, label: 'Trái' },
        { truth, label: '' },
      ],
      on,
    ),
  ),
  ...[bulb, lamp, colorLamp, strip].map((make) =>
    built('harmless', make, 'Đèn ngủ', 'Đèn ngủ 🌙', 'Den ngu 02', 'Đèn bể cá', 'Desk lamp'),
  ),
  built('harmless', ac, 'Daikin', 'Điều hoà'),
  built('harmless', fan, 'Quạt trần'),
  built('harmless', curtain, 'Rèm cửa'),
  oneof(...[gate, lock, ajar, ajar].map((make) => built('door', make, 'Yale', 'Đèn cổng'))),
)

/** The fittings of each of the `ROOMS`. */
export const homes = tuple(...ROOMS.map(() => fc.array(fitting, { minLength: 4, maxLength: 8 })))

const values = {
  power: oneOf('on', 'off'),
  brightness: level,
  brightnessChange: oneOf(-30, -10, 10, 30),
  kelvin: oneOf(2700, 4000),
  color: oneOf('red', 'xanh lá'),
  temperature: integer({ min: 24, max: 27 }),
  mode: oneOf('cool', 'heat'),
  fanSpeed: oneOf('normal', 'high'),
  cover: oneOf('open', 'close'),
  coverPercent: oneOf(40, 100),
  lock: oneOf('lock', 'unlock'),
}
const oneChange = oneof(
  { weight: 3, arbitrary: record({ power: values.power }) },
  ...Object.entries(values).map(([name, value]) => ({ weight: 1, arbitrary: record({ [name]: value as any }) })),
)
export const changes = fc.array(oneChange, { minLength: 1, maxLength: 2 }).map((some) => Object.assign({}, ...some))

const place = oneof(record({ room: oneOf(...ROOMS) }), record({ all: fc.constant(true) }))
const type = oneOf('light', 'switch', 'plug', 'fan', 'curtain', 'gate', 'lock')
/** A room or the whole home, with or without a type. */
export const groups = tuple(place, fc.option(type, { freq: 2, nil: undefined })).map(([where, type]) => ({
  ...where,
  type,
}))

/** One change, and perhaps the command of a scene that has just been run and bears on it. */
const behind = (commands, ...names) =>
  tuple(oneof(...names.map((name) => record({ [name]: values[name] }))), oneOf(...commands))

/** Every family of change in each run, and the lamps lit before a scene puts them out. */
export const changesBehindScenes = tuple(
  behind([undefined], 'cover'),
  behind([undefined, [1, 0]], 'brightness', 'kelvin'),
  behind([[28, 200]], 'brightnessChange'),
  behind([[1, 0]], 'brightness', 'color', 'mode'),
  behind([undefined, [1, 0], [1, 1]], 'power'),
  behind([undefined, [20, 25]], 'temperature', 'fanSpeed'),
  behind([undefined, [2, 1], [3, 1]], 'cover', 'coverPercent', 'lock'),
)
