import { isAlwaysDoor, type DeviceEntry, type Entry } from '../../home/choices/householder.js'
import { pageOf, type Paged } from '../paging.js'
import { typedOf, type Typed } from './choice-form.js'

const PAGE_SIZE = 30
const collator = new Intl.Collator('vi', { numeric: true })

/** An entry, and the values that its form starts with. */
export type Row<Of extends Entry = Entry> = Of & { typed: Typed; alwaysDoor: boolean }
export type DeviceRow = Row<Omit<DeviceEntry, 'gangs'>> & { gangs: Row[]; unknown: boolean }

export interface Section {
  /** `moved` holds the device that was just saved, if it no longer belongs on this page. */
  kind: 'moved' | 'unknown' | 'room'
  room?: string
  location?: string
  devices: DeviceRow[]
}

export interface DeviceList extends Omit<Paged<never>, 'items'> {
  sections: Section[]
  found: number
  /** The home has more than one page. */
  large: boolean
  /** How many devices of the home have a choice. */
  chosen: number
}

export interface ListQuery {
  /** The devices that the search found. Without a search, all of them. */
  searched: DeviceEntry[]
  onlyChosen: boolean
  page: string
  /** The address of an entry that must be on the page. */
  showing?: string
}

/** Switches of unknown kind first, and then room by room. */
export function listDevices(all: DeviceEntry[], { searched, onlyChosen, page, showing }: ListQuery): DeviceList {
  const found = searched.filter((device) => !onlyChosen || hasChoice(device)).sort(inOrder)
  const { items, ...position } = pageOf(found, page, PAGE_SIZE)
  const moved = all.find((device) => showing?.split(':')[0] === device.address && !items.includes(device))

  const sections: Section[] = moved ? [{ kind: 'moved', devices: [deviceRowOf(moved)] }] : []
  for (const row of items.map(deviceRowOf)) {
    const heading: Omit<Section, 'devices'> = row.unknown
      ? { kind: 'unknown' }
      : { kind: 'room', room: row.room, location: row.location }
    const last = sections.at(-1)
    if (last?.kind === heading.kind && last.room === heading.room && last.location === heading.location)
      last.devices.push(row)
    else sections.push({ ...heading, devices: [row] })
  }
  return {
    sections,
    ...position,
    found: found.length,
    large: all.length > PAGE_SIZE,
    chosen: all.filter(hasChoice).length,
  }
}

/** The device or gang that a form is for. */
export function findRow(all: DeviceEntry[], address: string): Row | undefined {
  const device = all.find((one) => one.address === address.split(':')[0])
  const row = device && deviceRowOf(device)
  return row && [row, ...row.gangs].find((one) => one.address === address)
}

function deviceRowOf(device: DeviceEntry): DeviceRow {
  const rowOf = (entry: Entry): Row => ({ ...entry, typed: typedOf(entry), alwaysDoor: isAlwaysDoor(entry) })
  const alwaysDoor = [device, ...device.gangs].every(isAlwaysDoor)
  return { ...device, ...rowOf(device), alwaysDoor, gangs: device.gangs.map(rowOf), unknown: isUnknown(device) }
}

function hasChoice(device: DeviceEntry): boolean {
  return [device, ...device.gangs].some(({ choice }) => Object.keys(choice).length > 0)
}

function isUnknown(device: DeviceEntry): boolean {
  return [device, ...device.gangs].some(({ basis }) => basis === 'unknown')
}

function inOrder(one: DeviceEntry, other: DeviceEntry): number {
  return (
    Number(isUnknown(other)) - Number(isUnknown(one)) ||
    collator.compare(one.location ?? '', other.location ?? '') ||
    Number(one.room === '') - Number(other.room === '') ||
    collator.compare(one.room, other.room) ||
    collator.compare(one.name, other.name) ||
    collator.compare(one.address, other.address)
  )
}
