import type { Device } from '../rogo/records.js'
import { elementsOf, type ApplianceType, type Element } from './elements.js'
import { quote } from './wording.js'

/** What a person thinks of as one thing: a whole device, or one gang of it. */
export interface Appliance {
  device: Device
  /** Set for a gang. */
  element?: number
  elements: readonly Element[]
  name: string
  /** Empty for a device in no room. */
  room: string
  type: ApplianceType
  door: boolean
  infrared: boolean
}

/** How every result names an appliance. */
export interface Identity {
  uuid: string
  element?: number
  name: string
  room: string
}

/** Whatever is printed as a name must resolve, so a record without a label goes by its uuid. */
export function nameOf({ label, uuid }: { label: string; uuid: string }): string {
  return /[^\s\p{Default_Ignorable_Code_Point}]/u.test(label) ? label : uuid
}

/** One appliance for each gang where the gangs have names or differ in kind, or else one for the device. */
export function appliancesOf(device: Device, room: string): Appliance[] {
  const elements = elementsOf(device)
  const first = elements[0]!
  const named = elements.some(
    ({ label, relay }) => label !== '' && (elements.length > 1 || (relay && label !== device.label)),
  )
  const mixed = elements.some(({ type, door }) => type !== first.type || door !== first.door)
  // The gangs of a shutter's switch are up, down and stop, named or not.
  const buttons = first.relay && first.door && elements.length > 1
  const whole: Appliance = {
    device,
    elements,
    name: nameOf(device),
    room,
    type: first.type,
    door: first.door,
    infrared: first.infrared,
  }
  return named || mixed || buttons ? elements.map((element) => gangOf(whole, element)) : [whole]
}

export function gangOf(whole: Appliance, element: Element): Appliance {
  const name = nameOf({ label: element.label, uuid: `${nameOf(whole.device)} ${element.id}` })
  return { ...whole, element: element.id, elements: [element], name, type: element.type, door: element.door }
}

export function identityOf({ device, element, name, room }: Appliance): Identity {
  return { uuid: device.uuid, ...(element !== undefined && { element }), name, room }
}

/** The form that `control_home` takes in `devices`. */
export function addressOf({ uuid, element }: Pick<Identity, 'uuid' | 'element'>): string {
  return element === undefined ? uuid : `${uuid}:${element}`
}

export function mention({ name, room }: Pick<Identity, 'name' | 'room'>): string {
  return room ? `${quote(name)} in ${quote(room)}` : quote(name)
}
