import type { Appliance } from '../devices/appliances.js'
import type { Layout } from '../inventory/layout.js'
import { findByEverydayWord } from './find-by-everyday-word.js'
import { ofKind } from './find-devices.js'
import { candidatesIn, inScope, roomsIn, type Scope } from './find-in-scope.js'
import { readKindRequest } from './kinds.js'
import { meaningOf } from './labels.js'
import { match, matchAll, Tier } from './match.js'
import { namedAfterRooms } from './passed-over.js'

/**
 * The appliances that a text may mean, for a read. Reading is looser than a command: unless the text is a whole name,
 * it finds by kind, by any words of a name, by an everyday word and by a room's name, all together.
 */
export function findToRead(
  layout: Layout,
  text: string,
  scope: Scope,
): { found: Appliance[]; passedOver: Appliance[] } {
  const candidates = candidatesIn(layout, scope)
  const { found: best, tier } = match(text, candidates)
  const request = tier > Tier.unaccented ? readKindRequest(text, roomsIn(layout, scope.locations)) : undefined
  const rooms = request?.rooms ?? scope.rooms
  const byName = tier < Tier.words ? best : [...matchAll(text, candidates), ...findByEverydayWord(text, candidates)]
  const found = new Set([
    ...(request ? ofKind(request.kind, inScope(layout.appliances, { ...scope, rooms })) : []),
    ...byName.flatMap(({ appliances }) => appliances),
    ...inRoomsNamed(layout, text, scope),
  ])
  const passedOver = request ? ofKind(request.kind, namedAfterRooms(layout, rooms)) : []
  return { found: [...found], passedOver }
}

/** A room's name finds its devices. So does a part of that name, unless it names a thing, as `bơm` in `Phòng bơm` does. */
function inRoomsNamed(layout: Layout, text: string, scope: Scope): Appliance[] {
  const { found: rooms, tier } = match(text, roomsIn(layout, scope.locations))
  const isMeant = rooms.length > 0 && (tier < Tier.words || meaningOf(text).thing === undefined)
  return isMeant ? inScope(layout.appliances, { ...scope, rooms }) : []
}
