import t from 'tap'
import { commandProblem } from '../../src/rogo/attributes-commands.js'
import { readingsOf } from '../../src/rogo/attributes-readings.js'
import { irKeyCodes } from '../../src/rogo/attributes.js'
import { decodeProduct, deviceTypeName } from '../../src/rogo/products.js'

const read = (...values: number[][]) => readingsOf(Object.fromEntries(values.map((value) => [value[0], value])))

t.test('state reads in plain units', async (t) => {
  t.strictSame(read([1, 1], [28, 455], [29, 4600], [31, 1200, 1000, 1000]), {
    power: 'on',
    brightness: 46,
    kelvin: 4600,
    color: '#00ff00',
  })
  t.strictSame(read([257, 1, 1, 24, 255, 0]), {
    power: 'on',
    mode: 'cool',
    temperature: 24,
    fanSpeed: 'custom',
    swing: 'auto',
  })
  t.strictSame(read([50, -35, 71], [9, 8]), { batteryPercent: 8, temperatureC: -3.5, humidityPercent: 71 })
  t.strictSame(read([2, 3, 40], [3, 0]), { cover: 'moving', coverPercent: 40, lock: 'lock' })
  t.strictSame(read([51, 1], [52, 1, 140], [55, 2], [70, 0]), {
    contact: 'open',
    motion: true,
    lux: 140,
    smoke: true,
    presence: false,
  })
})

t.test('odd state is shown raw or left out, never guessed at', async (t) => {
  t.strictSame(read([77, 5, 6], [17, 9], [50, 250], [1]), { attr77: [5, 6], attr17: [9], attr50: [250], attr1: [] })
  t.strictSame(read([31, 0, 0, 0]), {}, 'no colour is not black')
  t.strictSame(read([28, 3]), { brightness: 1 }, 'a glow is not off')
  t.strictSame(read([28, 200], [30, 900, 3000]), { brightness: 90, kelvin: 3000 }, 'attribute 30 outranks 28')
})

t.test('a command is one attribute with just its values, in range', async (t) => {
  const good = [
    [1, 0],
    [2, 2],
    [28, 1000],
    [30, 0, 65000],
    [31, 3600, 0, 1000],
    [82, 258],
    [257, 1, 4, 15, 255, 255],
    [61952, 65532, 30],
  ]
  const bad = [
    [],
    [1],
    [1, 3],
    [1, 1, 3, 1],
    [2, 3],
    [20, 31],
    [28, 1001],
    [28, 1.5],
    [31, 1, 1],
    [82, 33],
    [9, 100],
    [61952, 65532],
    [257, 1, 1, 72, 0, 0],
  ]
  for (const command of good) t.equal(commandProblem(command), undefined, String(command))
  for (const command of bad) t.type(commandProblem(command), 'string', String(command))
  t.match(commandProblem([20, 15], { min: 16, max: 30 }), '16–30 °C')
})

t.test('infrared keys have Rogo’s numbers', async (t) => {
  t.has(irKeyCodes, {
    9: 9,
    power: 10,
    on: 11,
    off: 12,
    volume_down: 17,
    mute: 18,
    right: 23,
    mode: 32,
    sleep: 60,
    repellent: 68,
    high: 258,
  })
})

t.test('a product id gives brand and ownership only where it decodes', async (t) => {
  t.strictSame(decodeProduct('0002F800100400CF'), { brand: 'Rạng Đông', ownership: 'OWNER' })
  t.strictSame(decodeProduct('FFFF4800100400CF'), { brand: undefined, ownership: '3RD' })
  t.strictSame(decodeProduct('RGIR00100001'), {})
  t.strictSame([4, 224, 7, undefined].map(deviceTypeName), ['PLUG', 'SIREN', 'UNKNOWN', 'UNKNOWN'])
})
