import type { Device } from '../../rogo/records.js'
import type { Access } from '../choices/choices.js'
import type { View } from '../choices/assistant-view.js'
import type { Element } from './elements.js'
import type { ApplianceType } from './classification.js'
import { quote } from '../answers/error-messages.js'

/** What the elements of one appliance have in common. */
const TRAITS = ['type', 'door', 'heats', 'access'] as const

/** What a person thinks of as one thing: a whole device, or one gang of it. */
export interface Appliance {
  device: Device
  /** Set for a gang. */
  element?: number
  elements: readonly Element[]
  /** All the elements of its device, hidden ones too. */
  siblings: readonly Element[]
  name: string
  /** The householder's own names for it, and for its device. */
  otherNames: readonly string[]
  /** Empty for a device in no room. */
  room: string
  /** Set for a gang to which the householder has given a room of its own. */
  ownRoomId?: string
  type: ApplianceType
  door: boolean
  heats: boolean
  access: Access
  infrared: boolean
}

/** How every result names an appliance. */
export interface Identity {
  uuid: string
  element?: number
  name: string
  room: string
}

/** A model must be able to send back any name that it is shown, so a record without a label is named by its uuid. */
export function nameOf({ label, uuid }: { label: string; uuid: string }): string {
  return /[^\s\p{Default_Ignorable_Code_Point}]/u.test(label) ? label : uuid
}

/** One appliance for each gang where the gangs have names or differ in kind, or else one for the device. */
export function appliancesOf(view: View, device: Device, room: string): Appliance[] {
  const siblings = view.allElementsOf(device.uuid)
  const elements = siblings.filter(({ access }) => access !== 'hidden')
  const otherNames = view.choices.get(device.uuid)?.names ?? []
  const whole = { device, elements, siblings, name: nameOf(device), otherNames, room, ...traitsOf(elements[0]!) }
  return fallsIntoGangs(device, elements, siblings) ? elements.map((element) => gangOf(whole, element)) : [whole]
}

function fallsIntoGangs(device: Device, elements: readonly Element[], siblings: readonly Element[]): boolean {
  const first = elements[0]!
  const several = siblings.length > 1
  const isNamed = ({ label, relay, singledOut }: Element): boolean =>
    singledOut || (label !== '' && (several || (relay && label !== device.label)))
  const differs = (element: Element): boolean => TRAITS.some((trait) => element[trait] !== first[trait])
  // The gangs of a shutter's switch are its up, down and stop buttons, even if they have no labels.
  const areButtons = first.relay && first.door && several
  return elements.some(isNamed) || elements.some(differs) || areButtons
}

function traitsOf({
  type,
  door,
  heats,
  access,
  infrared,
}: Element): Pick<Appliance, (typeof TRAITS)[number] | 'infrared'> {
  return { type, door, heats, access, infrared }
}

export function gangOf(whole: Appliance, element: Element): Appliance {
  const name = nameOf({ label: element.label, uuid: element.otherNames[0] ?? `${nameOf(whole.device)} ${element.id}` })
  const otherNames = [...new Set([...element.otherNames, ...whole.otherNames])].filter((other) => other !== name)
  return { ...whole, element: element.id, elements: [element], name, otherNames, ...traitsOf(element) }
}

/** The appliance itself if these are all of its elements, or else a gang for each. */
export function partsOf(appliance: Appliance, elements: readonly Element[]): Appliance[] {
  return elements.length === appliance.elements.length ? [appliance] : elements.map((one) => gangOf(appliance, one))
}

/** Whether it is a switch or plug whose labels do not say what it feeds. */
export function isOfUnknownKind({ elements }: Appliance): boolean {
  return elements.some(({ basis }) => basis === 'unknown')
}

/** A gang's own room replaces the room of its switch. A tag of the switch still covers the gang. */
export function isInRoom({ device, ownRoomId }: Appliance, groupId: string): boolean {
  return (ownRoomId ?? device.groupId) === groupId || device.vgroupId === groupId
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
