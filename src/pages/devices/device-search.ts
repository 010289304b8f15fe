import type { DeviceEntry } from '../../home/choices/householder.js'
import { isSame } from '../../home/names/match.js'
import { parseName } from '../../home/names/name.js'
import { rank } from '../../home/names/rank.js'
import { texts } from '../texts/index.js'

/**
 * The devices for a search. `understood` has the uuids of those that an assistant would find by the same words. The
 * page's own word for a type, such as "plug", finds more. Only if neither finds any, the start of a word is enough,
 * so "Phòng 3" does not find the devices of "Phòng 30".
 */
export function searchDevices(all: DeviceEntry[], search: string, understood: ReadonlySet<string>): DeviceEntry[] {
  const types = typesCalled(search)
  const found = all.filter(
    (device) => understood.has(device.address) || [device, ...device.gangs].some(({ type }) => types.includes(type)),
  )
  if (found.length > 0) return found

  const searchable = all.map((device) => ({
    device,
    ids: [],
    names: [device, ...device.gangs].flatMap(({ name, choice }) => [name, ...(choice.names ?? [])]).map(parseName),
    places: [device.room, device.location ?? ''].map(parseName),
  }))
  return rank(search, searchable).map(({ device }) => device)
}

/** The types that have this name on the page, in either language. */
function typesCalled(search: string): string[] {
  const asked = [search, search.replace(/s$/i, ''), search.replace(/es$/i, '')].map(parseName)
  return Object.values(texts)
    .flatMap(({ devices }) => Object.entries(devices.types))
    .filter(([, label]) => asked.some((name) => isSame(name, parseName(label))))
    .map(([type]) => type)
}
