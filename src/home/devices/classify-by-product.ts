import { Attr } from '../../rogo/attributes.js'
import { deviceTypeName } from '../../rogo/products.js'
import type { Device } from '../../rogo/records.js'
import { meaningOf } from '../names/labels.js'
import type { ApplianceType, Classification } from './classification.js'

/** An element as its record lists it. */
export interface Part {
  id: number
  label: string
  attrs: readonly number[]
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
const LAMP_ATTRIBUTES: readonly number[] = [Attr.brightness, Attr.kelvin, Attr.brightnessAndKelvin, Attr.color]

/** What an element is by its product type and its attributes. */
export function byProduct(device: Device, { id, attrs }: Part): Classification {
  const deviceProduct = deviceTypeName(device.productInfos[1])
  const elementProduct = deviceTypeName(device.elementInfos[id]?.devType)
  // An element type that we do not know must not hide that the device is a gate.
  const product = elementProduct === 'UNKNOWN' ? deviceProduct : elementProduct
  const type = builtType(product, attrs)
  const isPartOfDoor = type !== 'light' && ['GATE', 'DOORLOCK'].includes(deviceProduct)
  const door = type === 'gate' || type === 'lock' || isPartOfDoor
  const relay = !door && (RELAYS.includes(product) || RELAYS.includes(deviceProduct))
  const basis = !door && (type === 'switch' || type === 'plug') ? 'unknown' : 'product'
  return { type, door, heats: false, thing: undefined, relay, basis }
}

function builtType(product: string, attrs: readonly number[]): ApplianceType {
  const type = typesByProduct[product] ?? (product.includes('SENSOR') ? 'sensor' : 'other')
  if (type === 'gate' || type === 'lock') return type
  if (attrs.includes(Attr.lock)) return 'lock'
  return attrs.includes(Attr.cover) && type !== 'curtain' ? 'gate' : type
}

/** A fan with a lamp is two appliances, told apart by their labels or by what each element can do. */
export function asPartOfFan(built: Classification, part: Part, parts: readonly Part[]): Classification {
  const spins = ({ attrs }: Part): boolean => attrs.includes(Attr.fanSpeed) && !attrs.includes(Attr.temperature)
  const shines = ({ attrs }: Part): boolean => attrs.some((attr) => LAMP_ATTRIBUTES.includes(attr))
  const mayBeOne = built.type === 'fan' || built.type === 'light' || (parts.some(spins) && parts.some(shines))
  if (parts.length === 1 || !mayBeOne) return built

  const { thing } = meaningOf(part.label)
  if (thing === 'fan' || thing === 'light') return { ...built, type: thing, basis: 'label' }
  if (spins(part)) return { ...built, type: 'fan', basis: 'abilities' }
  const isTheLamp = shines(part) || (parts.length === 2 && parts.some(spins) && thing === undefined)
  return isTheLamp && built.type !== 'light' ? { ...built, type: 'light', basis: 'abilities' } : built
}
