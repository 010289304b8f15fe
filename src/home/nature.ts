import { Attr } from '../rogo/attributes.js'
import { deviceTypeName } from '../rogo/products.js'
import type { Device } from '../rogo/records.js'
import type { Choice, ChosenKind } from './choices/choices.js'
import { meaningForGangs, meaningOf, type Meaning } from './names/labels.js'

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

/** What the gateway takes an element for, and why. */
export interface Nature {
  type: ApplianceType
  door: boolean
  /** It heats or sterilises, and starts only when named. */
  heats: boolean
  /** What its label names. */
  thing: Meaning['thing']
  /** Only its label tells what is wired to it. */
  relay: boolean
  basis: 'product' | 'abilities' | 'label' | 'switch label' | 'householder' | 'unknown'
}

interface Part {
  id: number
  label: string
  attrs: readonly number[]
}

/** One element among its device's, with the householder's choices for it and for the whole device. */
interface Subject {
  device: Device
  part: Part
  parts: readonly Part[]
  own?: Choice
  whole?: Choice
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
/** The types that a room's command switches. `other` takes a device out of them. */
const SWITCHED_TYPES: readonly ApplianceType[] = ['light', 'fan', 'ac', 'tv']

/** The product says first what an element is, then its label, and last the householder. A lock or a gate is final. */
export function natureOf(subject: Subject): Nature {
  const built = byProduct(subject)
  if (built.door) return built
  const labelled = byLabel(subject, asPartOfFan(subject, built))
  const kind = chosenKind(subject, labelled)
  return kind ? byChoice(kind, built, labelled) : withOtherNames(subject, labelled)
}

function byProduct({ device, part: { id, attrs } }: Subject): Nature {
  const deviceProduct = deviceTypeName(device.productInfos[1])
  const elementProduct = deviceTypeName(device.elementInfos[id]?.devType)
  // An element type that we do not know must not hide that the device is a gate.
  const product = elementProduct === 'UNKNOWN' ? deviceProduct : elementProduct
  const type = builtType(product, attrs)
  const door = type === 'gate' || type === 'lock' || (type !== 'light' && ['GATE', 'DOORLOCK'].includes(deviceProduct))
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
function asPartOfFan({ part, parts }: Subject, built: Nature): Nature {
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

function byLabel(subject: Subject, built: Nature): Nature {
  const { thing, door, heats, basis } = meaningFor(subject, built)
  const isBare = built.type === 'switch' || built.type === 'plug'
  const nature = {
    ...built,
    type: isBare && !door && (thing === 'light' || thing === 'fan') ? thing : built.type,
    door: door && (built.relay || built.type === 'curtain'),
    heats: heats && built.type !== 'sensor',
    thing,
  }
  const decides = nature.door || nature.heats || (isBare && thing !== undefined && thing !== 'machine')
  return decides ? { ...nature, basis } : nature
}

/** A gang's label outranks its switch's when it names a thing. Otherwise the gang takes the switch's kind. */
function meaningFor({ device, part, parts }: Subject, built: Nature): Meaning & Pick<Nature, 'basis'> {
  const own = meaningOf(part.label)
  if (own.thing !== undefined && own.thing !== 'machine') return { ...own, basis: 'label' }

  const single = parts.length === 1
  const whole = single ? meaningOf(device.label) : meaningForGangs(device.label)
  return {
    // A socket on the switch `Đèn sân` is no lamp, but a motor on `Cửa cuốn` moves the shutter.
    thing: own.thing === 'machine' && !single ? own.thing : whole.thing,
    door: whole.door && built.type !== 'light',
    heats: own.heats || whole.heats,
    basis: single ? 'label' : 'switch label',
  }
}

/** The kind of a whole switch does not unmake a gang whose own label says that it is a door, or heats. */
function chosenKind({ own, whole, parts }: Subject, { door, heats, basis }: Nature): ChosenKind | undefined {
  const keepsItsOwn = parts.length > 1 && basis === 'label' && (door || heats) && whole?.kind !== 'door'
  return own?.kind ?? (keepsItsOwn ? undefined : whole?.kind)
}

function byChoice(kind: ChosenKind, built: Nature, { heats }: Nature): Nature {
  const chosen = { ...built, basis: 'householder' } as const
  if (kind === 'light' || kind === 'fan') return { ...chosen, type: kind }
  return { ...chosen, type: SWITCHED_TYPES.includes(built.type) ? 'other' : built.type, door: kind === 'door', heats }
}

/** Calling `Relay 2` "Cổng" must not let it open without leave, as it would if it were labelled so. */
function withOtherNames({ own, whole, parts }: Subject, nature: Nature): Nature {
  if (nature.basis !== 'unknown') return nature
  const meanings = [...(own?.names ?? []), ...(whole?.names ?? [])].map(
    parts.length === 1 ? meaningOf : meaningForGangs,
  )
  const [door, heats] = [meanings.some((meaning) => meaning.door), meanings.some((meaning) => meaning.heats)]
  return door || heats ? { ...nature, door, heats, basis: 'label' } : nature
}
