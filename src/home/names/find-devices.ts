import type { Group } from '../../rogo/records.js'
import { identityOf, type Appliance } from '../devices/appliances.js'
import type { Candidate, Layout, Place } from '../inventory/layout.js'
import {
  candidatesIn,
  describeCandidate,
  explainMiss,
  inScope,
  matchDevices,
  namesOf,
  roomsIn,
  type Scope,
} from './find-in-scope.js'
import { findByEverydayWord } from './find-by-everyday-word.js'
import { readKindRequest, type Kind, type KindRequest } from './kinds.js'
import { isKnownThing, meaningOf } from './labels.js'
import { match, Tier } from './match.js'
import { matchRooms } from './room-names.js'
import { listed, NameNotFound, quote } from '../answers/error-messages.js'

/** What a text in `devices` fits. */
export type Fit =
  /** The devices whose whole names fit, or some of their words. If there are several, the user must choose. */
  | { by: 'name' | 'words'; candidates: Candidate[] }
  /** The appliances of a kind, in `rooms` if the text says where. `named` has those whose whole name the text also is. */
  | { by: 'kind'; kind: Kind; appliances: Appliance[]; rooms?: readonly Place<Group>[]; named: Appliance[] }

const MAX_NAMED = 50

const isOfKind: Record<Kind, (appliance: Appliance) => boolean> = {
  light: ({ type }) => type === 'light',
  fan: ({ type }) => type === 'fan',
  ac: ({ type }) => type === 'ac',
  tv: ({ type }) => type === 'tv',
  curtain: ({ type, door }) => type === 'curtain' && !door,
  gate: ({ type, door }) => door && type !== 'lock',
  lock: ({ type }) => type === 'lock',
  door: ({ door }) => door,
}

/**
 * Tries in this order: an exact name, a word for a kind, a name with its place, part of a name, and an everyday word.
 * `takesRoom` says that the tool has a `room` argument, to which an error may point.
 */
export function fitDevices(layout: Layout, text: string, scope: Scope, { takesRoom = false } = {}): Fit {
  const candidates = candidatesIn(layout, scope)
  const { found, tier } = matchDevices(text, candidates)
  if (tier <= Tier.unaccented) return { by: 'name', candidates: found }

  const request = readKindRequest(text, scope.rooms ?? roomsIn(layout, scope.locations))
  const namedWithPlace = tier === Tier.withPlace ? found : []
  const fit = request && fitKind(layout, request, scope, namedWithPlace)
  const hasTwoReadings = fit && request.inShort && namesOnlySome(found, fit.appliances)
  if (fit && !hasTwoReadings) return fit
  if (namedWithPlace.length > 0) return { by: 'name', candidates: namedWithPlace }
  if (fit) return { by: 'words', candidates: [...new Set([...found, ...candidatesOf(fit.appliances, candidates)])] }

  // A word for a kind is never part of some other thing's name: `cổng` is not `Đèn cổng`.
  const isSurelyAKind = request !== undefined && !request.inShort
  const parts = isSurelyAKind ? [] : matchDevices(text, candidates.filter(mayBeMeantBy(text))).found
  refuseRoomName(layout, text, scope, parts, takesRoom)
  const byWords = parts.length > 0 ? parts : findByEverydayWord(text, candidates)
  if (byWords.length > 0) return { by: 'words', candidates: byWords }
  throw new NameNotFound(explainMiss(layout, text, scope))
}

/**
 * The appliances of a kind. If there are none, it gives the relays with such a label, such as a plug called `Máy lạnh`.
 */
export function ofKind(kind: Kind, appliances: readonly Appliance[]): Appliance[] {
  const typed = appliances.filter(isOfKind[kind])
  if (typed.length > 0) return typed
  return appliances.filter(
    ({ elements, door }) => !door && elements.some(({ thing, relay }) => relay && thing === kind),
  )
}

function fitKind(
  layout: Layout,
  { kind, rooms: said }: KindRequest<Place<Group>>,
  scope: Scope,
  namedWithPlace: Candidate[],
): Extract<Fit, { by: 'kind' }> | undefined {
  const rooms = said ?? scope.rooms
  const appliances = ofKind(kind, inScope(layout.appliances, { ...scope, rooms }))
  // A switch called `Đèn` does not name the heater on one of its gangs.
  const single = namedWithPlace.filter((one) => one.appliances.length === 1)
  const named = single.length === 1 ? single[0]!.appliances.filter((one) => appliances.includes(one)) : []
  return appliances.length > 0 ? { by: 'kind', kind, appliances, rooms, named } : undefined
}

/** `đèn bếp` may be the lamp `Đèn bếp 1`, or all the lights of `Phòng bếp`. */
function namesOnlySome(byWords: Candidate[], ofRoom: Appliance[]): boolean {
  const named = byWords.flatMap(({ appliances }) => appliances)
  return named.length > 0 && (named.length !== ofRoom.length || named.some((one) => !ofRoom.includes(one)))
}

/** For each appliance, the candidate that stands for it alone. */
export function candidatesOf(appliances: Appliance[], candidates: readonly Candidate[]): Candidate[] {
  return appliances.map((appliance) => candidates.findLast((one) => one.appliances.includes(appliance))!)
}

/** "Fish tank" does not match "fish tank light", because the two name different things. */
function mayBeMeantBy(text: string): (candidate: Candidate) => boolean {
  const asked = meaningOf(text)
  if (!isKnownThing(asked.thing)) return () => true
  const isAnother = ({ thing, heats, basis }: Appliance['elements'][number]): boolean =>
    isKnownThing(thing) && thing !== asked.thing && !(heats && asked.heats) && basis !== 'householder'
  return ({ appliances }) =>
    appliances.some(({ elements, otherNames }) => otherNames.length > 0 || !elements.every(isAnother))
}

/** `bếp` is the kitchen, and must not start `Bếp từ`. But `bơm` is the pump, also in a house with a `Phòng bơm`. */
function refuseRoomName(
  layout: Layout,
  text: string,
  { locations }: Scope,
  parts: Candidate[],
  takesRoom: boolean,
): void {
  const rooms = roomsIn(layout, locations)
  const { found, tier } = match(text, rooms)
  const isPartOfBoth = found.length > 0 && parts.length > 0
  const isRoom = tier < Tier.words || (isPartOfBoth && meaningOf(text).thing === undefined)
  const isNumber = /^[\d\s]+$/.test(text)
  if (!isRoom || isNumber) return
  const near =
    parts.length > 0 ? ` Devices with those words: ${listed(parts.map((one) => describeCandidate(layout, one)))}.` : ''
  const room = matchRooms(text, rooms).found[0]
  const missing = `The device ${quote(text)} was not found`
  if (!room) throw new NameNotFound(`${missing}, and those words only say where something is.${near}`)
  const advice = takesRoom
    ? 'Give it as room, or name a device.'
    : `Name a device instead. That room has: ${namesOf(inScope(layout.appliances, { rooms: [room] }).slice(0, MAX_NAMED))}.`
  throw new NameNotFound(`${missing}, but it fits the room ${quote(room.name)}. ${advice}${near}`)
}

export function describeAppliance(layout: Layout, appliance: Appliance): string {
  return describeCandidate(layout, { ...identityOf(appliance), device: appliance.device })
}
