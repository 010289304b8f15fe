/** Rogo's attribute ids. A command, and a value in a device's state, is `[attribute, ...values]`. */
export const Attr = {
  power: 1,
  cover: 2,
  lock: 3,
  battery: 9,
  mode: 17,
  swing: 18,
  fanSpeed: 19,
  temperature: 20,
  brightness: 28,
  kelvin: 29,
  brightnessAndKelvin: 30,
  color: 31,
  humidity: 48,
  measuredTemperature: 49,
  climate: 50,
  contact: 51,
  motionAndLux: 52,
  motion: 53,
  lux: 54,
  smoke: 55,
  presence: 70,
  irKey: 82,
  online: 128,
  acFrame: 257,
  buttonLock: 61952,
} as const

export type Command = readonly number[]
export type Codes = Readonly<Record<string, number>>
export interface Range {
  min: number
  max: number
}

export const powerCodes = { off: 0, on: 1 } as const
export const coverCodes = { close: 0, open: 1, stop: 2 } as const
/** A cover reports this code while it moves. The command `[cover, COVER_MOVING, percent]` sends it to a position. */
export const COVER_MOVING = 3
/** `[power, POWER_TOGGLE]` flips a device. */
export const POWER_TOGGLE = 2
export const lockCodes = { lock: 0, unlock: 1 } as const
export const modeCodes = { auto: 0, cool: 1, dry: 2, heat: 3, fan: 4 } as const
export const swingCodes = { auto: 0, off: 255 } as const
export const fanSpeedCodes = { auto: 0, low: 1, normal: 2, high: 3, max: 4 } as const
/** These tables add the codes that only Rogo's SDKs list. The gateway reads them, and accepts them in raw commands. */
export const allSwingCodes = { ...swingCodes, low: 1, normal: 2, high: 3 } as const
export const allFanSpeedCodes = { ...fanSpeedCodes, disabled: 7, custom: 255 } as const
export const onlineCodes = { unknown: 0, online: 1, offline: 255 } as const
export const temperatureRange: Range = { min: 15, max: 30 }

const consecutive = (first: number, names: string): [string, number][] =>
  names.split(' ').map((name, index) => [name, first + index])

export const irKeyCodes: Codes = Object.fromEntries([
  ...consecutive(0, '0 1 2 3 4 5 6 7 8 9 power on off channel_up channel_down channel_list volume_up volume_down'),
  ...consecutive(18, 'mute ok up down left right menu back home exit input play stop pause mode'),
  ...consecutive(60, 'sleep swing swing_mode fan_speed faster slower timer ioniser repellent'),
  ...consecutive(256, 'low medium high'),
])

/** One value of a command: one of a few codes, or a whole number in a range. */
export type Value = { codes: Codes } | (Range & { unit: string })

export interface Attribute {
  name: string
  /** The values that a command takes. An attribute that cannot be set has only `reports`. */
  takes?: readonly Value[]
  /** Other lists of values that a command may take. */
  alsoTakes?: readonly (readonly Value[])[]
  reports?: string
  /** For a combined attribute: the attributes whose values it holds, in order. */
  parts?: readonly number[]
  /** If a device reports both this attribute and its parts, the values of this attribute win. */
  outranksParts?: boolean
}

export const temperatureValue: Value = { ...temperatureRange, unit: '°C' }
const power = { codes: powerCodes }
const mode = { codes: modeCodes }
const swing = { codes: allSwingCodes }
const fanSpeed = { codes: allFanSpeedCodes }
const brightness = { min: 0, max: 1000, unit: 'tenths of a percent' }
const kelvin = { min: 0, max: 65000, unit: 'kelvin' }
const hsv = [
  { min: 0, max: 3600, unit: 'hue' },
  { min: 0, max: 1000, unit: 'saturation' },
  { min: 0, max: 1000, unit: 'value' },
]

const coverAndPercent = [{ codes: { ...coverCodes, 'move to': COVER_MOVING } }, { min: 0, max: 100, unit: 'percent' }]
const frame = [power, mode, temperatureValue, fanSpeed, swing]
const delayedButtonLock = [{ codes: { 'on after': 65532 } }, { min: 0, max: 65535, unit: 'seconds' }]

export const attributes: ReadonlyMap<number, Attribute> = new Map<number, Attribute>([
  [Attr.power, { name: 'power', takes: [power], alsoTakes: [[{ codes: { toggle: POWER_TOGGLE } }]] }],
  [
    Attr.cover,
    {
      name: 'cover',
      takes: [{ codes: coverCodes }],
      alsoTakes: [coverAndPercent],
      reports: 'also 3 moving, and a percentage',
    },
  ],
  [Attr.lock, { name: 'lock', takes: [{ codes: lockCodes }] }],
  [Attr.battery, { name: 'battery', reports: 'percent' }],
  [Attr.mode, { name: 'mode', takes: [mode] }],
  [Attr.swing, { name: 'swing', takes: [swing] }],
  [Attr.fanSpeed, { name: 'fanSpeed', takes: [fanSpeed] }],
  [Attr.temperature, { name: 'temperature', takes: [temperatureValue] }],
  [Attr.brightness, { name: 'brightness', takes: [brightness] }],
  [Attr.kelvin, { name: 'kelvin', takes: [kelvin] }],
  [
    Attr.brightnessAndKelvin,
    {
      name: 'brightness and kelvin',
      takes: [brightness, kelvin],
      parts: [Attr.brightness, Attr.kelvin],
      outranksParts: true,
    },
  ],
  [Attr.color, { name: 'color', takes: hsv }],
  [Attr.humidity, { name: 'humidity', reports: 'percent' }],
  [Attr.measuredTemperature, { name: 'measured temperature', reports: 'tenths of °C' }],
  [
    Attr.climate,
    {
      name: 'temperature and humidity',
      reports: 'tenths of °C; percent',
      parts: [Attr.measuredTemperature, Attr.humidity],
      outranksParts: true,
    },
  ],
  [Attr.contact, { name: 'door contact', reports: '1 open' }],
  [Attr.motionAndLux, { name: 'motion and lux', reports: '1 detected; lux', parts: [Attr.motion, Attr.lux] }],
  [Attr.motion, { name: 'motion', reports: '1 detected' }],
  [Attr.lux, { name: 'lux', reports: 'lux' }],
  [Attr.smoke, { name: 'smoke', reports: '0 none, otherwise detected' }],
  [Attr.presence, { name: 'presence', reports: '0 none, otherwise detected' }],
  [Attr.irKey, { name: 'irKey', takes: [{ codes: irKeyCodes }] }],
  [Attr.online, { name: 'online', reports: '1 online, 255 offline, 0 unknown' }],
  [
    Attr.acFrame,
    {
      name: 'whole AC frame',
      takes: frame,
      alsoTakes: [[...frame, { min: 0, max: 65535, unit: 'of unknown meaning' }]],
      parts: [Attr.power, Attr.mode, Attr.temperature, Attr.fanSpeed, Attr.swing],
    },
  ],
  [Attr.buttonLock, { name: 'button lock', takes: [power], alsoTakes: [delayedButtonLock] }],
])

export function nameOfCode(codes: Codes, code: number | undefined): string | undefined {
  for (const name in codes) if (codes[name] === code) return name
  return undefined
}
