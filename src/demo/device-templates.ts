/** Describes a device that can be installed in a simulated home. */
export interface DeviceTemplate {
  label: string
  typeId: number
  /** The device's elements, which are numbered from 1. */
  elements: ElementTemplate[]
  /** An offline device ignores commands. With `unknown`, the device is missing from the list of connection statuses. */
  connection?: 'online' | 'offline' | 'unknown'
  /** The device ignores commands, although it seems to be online. */
  stuck?: boolean
  /** The device has no state until it gets its first command. */
  neverReported?: boolean
  /** Overrides fields of the device's record. */
  record?: Record<string, unknown>
}

export interface ElementTemplate {
  label?: string
  /** The first state, as `[attr, ...values]` rows. A bare `[attr]` is an attribute with no value yet. */
  values: number[][]
  attrInfos?: number[][]
}

type Options = Pick<DeviceTemplate, 'connection' | 'stuck' | 'neverReported' | 'record'>
type Switched = Options & { on?: boolean }
/** `brightness` is in percent. */
type LampOptions = Switched & { brightness?: number; kelvin?: number }
type AcOptions = Switched & { temperature?: number; mode?: number; fanSpeed?: number }

const power = (on = false): number[] => [1, Number(on)]

/** Any device with one element. */
export function device(label: string, typeId: number, values: number[][], options: Options = {}): DeviceTemplate {
  return { label, typeId, elements: [{ values }], ...options }
}

/** A lamp that can only be switched on and off. */
export function bulb(label: string, { on, ...options }: Switched = {}): DeviceTemplate {
  return device(label, 2, [power(on)], options)
}

/** A lamp whose brightness and colour temperature can be set. */
export function lamp(
  label: string,
  { on, brightness = 80, kelvin = 4000, ...options }: LampOptions = {},
): DeviceTemplate {
  return device(label, 2, [power(on), [28, brightness * 10], [29, kelvin]], options)
}

export function colorLamp(label: string, options: LampOptions = {}): DeviceTemplate {
  const template = lamp(label, options)
  template.elements[0]?.values.push([31, 300, 600, 1000])
  return template
}

/** A wall switch with one element for each gang. An empty label leaves that gang unnamed. */
export function wallSwitch(label: string, gangs: string[], { on, ...options }: Switched = {}): DeviceTemplate {
  const elements = gangs.map((gang) => ({ label: gang || undefined, values: [power(on)] }))
  return { label, typeId: 3, elements, ...options }
}

export function plug(label: string, { on, ...options }: Switched = {}): DeviceTemplate {
  return device(label, 4, [power(on)], options)
}

export function fan(label: string, { on, ...options }: Switched = {}): DeviceTemplate {
  return device(label, 18, [power(on), [19, 2]], options)
}

export function curtain(
  label: string,
  { open = false, ...options }: Options & { open?: boolean } = {},
): DeviceTemplate {
  return device(label, 5, [[2, Number(open), open ? 100 : 0]], options)
}

export function gate(label: string, { open = false, ...options }: Options & { open?: boolean } = {}): DeviceTemplate {
  return device(label, 100, [[2, Number(open)]], options)
}

export function lock(label: string, { open = false, ...options }: Options & { open?: boolean } = {}): DeviceTemplate {
  return device(label, 6, [[3, Number(open)], battery(76)], options)
}

export function ac(label: string, settings: AcOptions = {}): DeviceTemplate {
  const { on, temperature = 26, mode = 1, fanSpeed = 0, ...options } = settings
  const values = [power(on), [17, mode], [20, temperature], [19, fanSpeed], [18, 255]]
  return { label, typeId: 16, elements: [{ values, attrInfos: [[20, 16, 30]] }], ...options }
}

/** An infrared air conditioner. Like Rogo's own, it has no swing, and accepts attribute 257 without listing it. */
export function infraredAc(label: string, options: AcOptions = {}): DeviceTemplate {
  const wired = ac(label, options)
  const elements = wired.elements.map((element) => ({ ...element, values: element.values.slice(0, 4) }))
  return { ...wired, elements, record: { ...infrared(12), ...options.record } }
}

export function infraredTv(label: string, options: Options = {}): DeviceTemplate {
  return device(label, 17, [[82]], { ...options, record: { ...infrared(10), ...options.record } })
}

export function hub(label: string, options: Options = {}): DeviceTemplate {
  return device(label, 192, [], options)
}

export function climateSensor(label: string, celsius: number, humidity: number, options?: Options): DeviceTemplate {
  return device(label, 30, [[50, Math.round(celsius * 10), humidity], battery(88)], options)
}

export function doorSensor(label: string, batteryPercent: number, options?: Options): DeviceTemplate {
  return device(label, 31, [[51, 0], battery(batteryPercent)], options)
}

export function motionSensor(label: string, options?: Options): DeviceTemplate {
  return device(label, 33, [[52, 0, 140], battery(64)], options)
}

export function smokeSensor(label: string, options?: Options): DeviceTemplate {
  return device(label, 32, [[55, 0], battery(93)], options)
}

function battery(percent: number): number[] {
  return [9, percent]
}

function infrared(cdev: number): Record<string, unknown> {
  return { cdev, productId: 'RGIR00100001', protocolCtl: 9 }
}
