import type { Appliance } from '../devices/appliances.js'
import type { Layout } from '../inventory/layout.js'
import { ofKind } from '../names/find-devices.js'
import { inScope } from '../names/find-in-scope.js'
import { readKindRequest } from '../names/kinds.js'
import { match, Tier } from '../names/match.js'
import { parseName } from '../names/name.js'
import { isShortNameOf } from '../names/room-names.js'

/** One of the householder's names that also means something else. */
export interface NameClash {
  name: string
  /**
   * `device`: another device has the same name. `room`: a room has it. `kind`: the name is what people say for several
   * devices, such as "living room lights", and now reaches only this one.
   */
  with: 'device' | 'room' | 'kind'
  /** The names of those devices or rooms. */
  others: string[]
}

/** How the householder's names for a device or gang get in the way, in the home as assistants see it. */
export function nameClashes(layout: Layout, address: string, names: readonly string[]): NameClash[] {
  const own = layout.candidates.find(({ ids }) => ids.includes(address.toLowerCase()))
  // Assistants do not know the names of a hidden device.
  if (!own) return []
  const isOther = (appliance: Appliance): boolean => !own.appliances.includes(appliance)
  const otherCandidates = layout.candidates.filter(({ appliances }) => appliances.every(isOther))

  function devicesCalled(name: string): string[] {
    const { found, tier } = match(name, otherCandidates)
    return tier <= Tier.unaccented ? found.map(withRoom) : []
  }

  function roomsCalled(name: string): string[] {
    const words = parseName(name)
    const { found, tier } = match(name, layout.rooms)
    return (tier < Tier.words ? found : layout.rooms.filter((room) => isShortNameOf(room, words))).map(
      (room) => room.name,
    )
  }

  function devicesOfKind(name: string): string[] {
    const request = readKindRequest(name, layout.rooms)
    const meant = request ? ofKind(request.kind, inScope(layout.appliances, { rooms: request.rooms })) : []
    return meant.filter(isOther).map(withRoom)
  }

  return names.flatMap((name) => {
    const possible: NameClash[] = [
      { name, with: 'device', others: devicesCalled(name) },
      { name, with: 'room', others: roomsCalled(name) },
      { name, with: 'kind', others: devicesOfKind(name) },
    ]
    return possible.find(({ others }) => others.length > 0) ?? []
  })
}

function withRoom({ name, room }: { name: string; room: string }): string {
  return room ? `${name} (${room})` : name
}
