import { Attr, temperatureRange, type Range } from '../rogo/attributes.js'
import { deviceTypeName } from '../rogo/products.js'
import type { Device } from '../rogo/records.js'
import { meaningForGangs, meaningOf } from './names/labels.js'

export const applianceTypes = [
  'light',
  'switch',
  'plug',
  'fan',
  'ac',
  'curtain',
  'gate',
  'lock',
  'tv',
  'sensor',
  'other',
] as const
export type ApplianceType = (typeof applianceTypes)[number]

/** One part of a device that takes commands or reports by itself, such as a gang of a wall switch. */
export interface Element {
  id: number
  label: string
  type: ApplianceType
  door: boolean
  /** Only its label tells what is wired to it. */
  relay: boolean
  infrared: boolean
  attrs: readonly number[]
  temperatures: Range
}

const typesByProduct: Readonly<Record<string, ApplianceType>> = {
  LIGHT: 'light',
  DIMMER: 'light',
  SWITCH_LIGHT_DIMMER: 'light',
  SWITCH: 'switch',
  PLUG: 'plug',
  FAN: 'fan',
  AC: 'ac',
  AC_CONTROLLER: 'ac',
  CURTAINS: 'curtain',
  GATE: 'gate',
  DOORLOCK: 'lock',
  TV: 'tv',
  ENERGY_MONITOR: 'sensor',
}
const RELAYS = ['SWITCH', 'PLUG', 'SWITCH_SCENE', 'MOTOR_CONTROLLER', 'IR_DEVICE_CONTROLLER', 'UNKNOWN']
const INFRARED_CLASSES = [10, 11, 12]

export function elementsOf(device: Device): Element[] {
  const ids = elementIdsOf(device)
  const claimed = ids.flatMap((id) => device.elementInfos[id]?.attrs ?? [])
  // A feature that no element claims may be any element's, and it may be the lock.
  const unclaimed = device.features.filter((attr) => !claimed.includes(attr))
  return ids.map((id) => {
    const own = device.elementInfos[id]?.attrs ?? []
    const inherited = unclaimed.filter((attr) => ids.length === 1 || attr === Attr.cover || attr === Attr.lock)
    return describeElement(device, id, own.length > 0 ? [...own, ...inherited] : device.features)
  })
}

/** A record that lists no elements still has one, or else a gate could pass for no door. */
function elementIdsOf({ elementIds, elementInfos }: Device): number[] {
  const ids = elementIds.length > 0 ? elementIds : Object.keys(elementInfos).map(Number).filter(Number.isInteger)
  return ids.length > 0 ? [...new Set(ids)] : [1]
}

function describeElement(device: Device, id: number, attrs: readonly number[]): Element {
  const info = device.elementInfos[id]
  const label = info?.label?.trim() ?? ''
  const deviceProduct = deviceTypeName(device.productInfos[1])
  // An element type that we do not know must not hide that the device is a gate.
  const product = deviceTypeName(info?.devType) === 'UNKNOWN' ? deviceProduct : deviceTypeName(info?.devType)
  const built = builtType(product, attrs)
  const mechanical =
    built === 'gate' || built === 'lock' || (built !== 'light' && ['GATE', 'DOORLOCK'].includes(deviceProduct))
  const relay = !mechanical && (RELAYS.includes(product) || RELAYS.includes(deviceProduct))
  const wired = relay ? wiredTo(device, label, built) : { type: built, door: mechanical }
  const [, min, max] =
    info?.attrInfos.find(([attr, ...values]) => attr === Attr.temperature && values.length === 2) ?? []
  const temperatures = min !== undefined && max !== undefined && min < max ? { min, max } : temperatureRange
  const infrared = INFRARED_CLASSES.includes(device.cdev ?? 0)
  // An infrared TV has keys, whether it lists them or not.
  const keys = infrared && wired.type === 'tv' && !attrs.includes(Attr.irKey) ? [Attr.irKey] : []
  return { id, label, ...wired, relay, infrared, attrs: [...attrs, ...keys], temperatures }
}

function builtType(product: string, attrs: readonly number[]): ApplianceType {
  const type = typesByProduct[product] ?? (product.includes('SENSOR') ? 'sensor' : 'other')
  if (type === 'gate' || type === 'lock') return type
  if (attrs.includes(Attr.lock)) return 'lock'
  return attrs.includes(Attr.cover) && type !== 'curtain' ? 'gate' : type
}

function wiredTo(device: Device, label: string, built: ApplianceType): Pick<Element, 'type' | 'door'> {
  const single = elementIdsOf(device).length === 1
  const [own, whole] = [meaningOf(label), single ? meaningOf(device.label) : meaningForGangs(device.label)]
  // A gang called "Mở" on a switch called "Cửa cuốn" moves the shutter.
  const door = own.door || (whole.door && !own.light && built !== 'light')
  if (built !== 'switch' && built !== 'plug') return { type: built, door }

  const noGangNamed = Object.values(device.elementInfos).every((info) => !info.label?.trim())
  const inherits = !own.light && !own.fan && (single || noGangNamed)
  const { light, fan } = inherits ? whole : own
  return { type: light && !door ? 'light' : fan ? 'fan' : built, door }
}
