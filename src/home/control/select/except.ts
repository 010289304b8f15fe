import { isInRoom, partsOf, type Appliance } from '../../devices/appliances.js'
import { findByEverydayWord } from '../../names/find-by-everyday-word.js'
import { ofKind } from '../../names/find-devices.js'
import type { Layout } from '../../inventory/layout.js'
import { candidatesIn, explainMiss, inScope, roomsIn, type Scope } from '../../names/find-in-scope.js'
import { readKindRequest } from '../../names/kinds.js'
import { matchAll } from '../../names/match.js'
import { NameNotFound } from '../../answers/error-messages.js'

/** The appliances and rooms that `except` names. */
export interface Spared {
  appliances: Appliance[]
  roomIds: string[]
}

export function findSpared(layout: Layout, texts: string[], locations: Scope['locations']): Spared {
  const each = texts.map((text) => sparedBy(layout, text, locations))
  return { appliances: each.flatMap(({ appliances }) => appliances), roomIds: each.flatMap(({ roomIds }) => roomIds) }
}

/** Gives a function that removes the excepted elements from an appliance. */
export function sparing({ appliances }: Spared): (one: Appliance) => Appliance[] {
  const spared = new Set(appliances.flatMap(({ elements }) => elements))
  return (appliance) =>
    partsOf(
      appliance,
      appliance.elements.filter((element) => !spared.has(element)),
    )
}

/** Leaving out too much is the safer mistake. So every match of a name counts: as a room, a device and a kind. */
function sparedBy(layout: Layout, text: string, locations: Scope['locations']): Spared {
  const allRooms = roomsIn(layout, locations)
  const rooms = matchAll(text, allRooms)
  const request = readKindRequest(text, allRooms)
  const candidates = candidatesIn(layout, { locations })
  const spared = [
    ...layout.appliances.filter((one) => rooms.some(({ record }) => isInRoom(one, record.uuid))),
    ...[...matchAll(text, candidates), ...findByEverydayWord(text, candidates)].flatMap(({ appliances }) => appliances),
    ...(request ? ofKind(request.kind, inScope(layout.appliances, { locations, rooms: request.rooms })) : []),
  ]
  if (spared.length > 0 || rooms.length > 0)
    return { appliances: spared, roomIds: rooms.map(({ record }) => record.uuid) }
  throw new NameNotFound(`except takes devices and rooms. ${explainMiss(layout, text, { locations })}`)
}
