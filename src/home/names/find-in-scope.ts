import { GatewayError } from '../../base/errors.js'
import type { Device, Group } from '../../rogo/records.js'
import { addressOf, isInRoom, mention, type Appliance, type Identity } from '../devices/appliances.js'
import { isIn, type Candidate, type Layout, type Place } from '../inventory/layout.js'
import { findByEverydayWord } from './find-by-everyday-word.js'
import { match, Tier, type Match } from './match.js'
import { suggest } from './rank.js'
import { matchRooms } from './room-names.js'
import type { ApplianceType } from '../devices/classification.js'
import { ambiguous, EMPTY_HOME, listed, NameNotFound, quote } from '../answers/error-messages.js'

const FEW_NAMES = 50

/** The part of a home that a call is about. What is absent does not narrow it. */
export interface Scope {
  locations?: readonly Place[]
  rooms?: readonly Place<Group>[]
  type?: ApplianceType
}

export function findLocations(layout: Layout, text: string | undefined): Place[] | undefined {
  if (text === undefined) return undefined
  const { found } = match(text, layout.locations)
  if (found.length > 0) return found
  const names = listed(layout.locations.map(({ name }) => quote(name)))
  throw new GatewayError('not_found', `The location ${quote(text)} was not found. The locations are: ${names}.`)
}

export function roomsIn(layout: Layout, locations: Scope['locations']): Place<Group>[] {
  return layout.rooms.filter(({ record }) => isAt(record.locationId, locations))
}

export function findRooms(
  layout: Layout,
  text: string | undefined,
  { locations, type }: Scope,
): Place<Group>[] | undefined {
  if (text === undefined) return undefined
  const rooms = roomsIn(layout, locations)
  const { found } = matchRooms(text, rooms)
  if (found.length > 0) return found
  const names = listed([...new Set([...suggest(text, rooms), ...rooms].map(({ name }) => quote(name)))])
  // "The garden light" may be a lamp's name. With the rooms alone, a model would try the nearest and switch too much.
  const ofType = type ? inScope(layout.appliances, { locations, type }) : []
  const devices = ofType.length > 0 && ofType.length <= FEW_NAMES ? ` Of type ${type}: ${namesOf(ofType)}.` : ''
  throw new NameNotFound(
    `The room ${quote(text)} was not found.${otherKindsOfRoom(text, rooms)} The rooms are: ${names}.${devices}`,
  )
}

/** Without this, a model would take `WC phòng ngủ` from the list as the nearest name to `phòng ngủ`. */
function otherKindsOfRoom(text: string, rooms: readonly Place<Group>[]): string {
  const names = match(text, rooms).found.map(({ name }) => quote(name))
  if (names.length === 0) return ''
  return ` Those words only say where another kind of room lies: ${listed(names)}. Ask the user which room is meant.`
}

export function requireOneRoom(layout: Layout, text: string | undefined, rooms: Scope['rooms'] = []): void {
  if (rooms.length < 2) return
  const choices = rooms.map(
    (room) => `${describePlace(room)} at ${quote(layout.placeName(room.record.locationId) ?? '')}`,
  )
  throw ambiguous(`${quote(text ?? '')} fits several rooms`, choices)
}

export function describePlace({ name, record }: Place): string {
  return `${quote(name)} (${record.uuid})`
}

export function isAt(locationId: string, locations: Scope['locations']): boolean {
  return locations?.some(({ record }) => record.uuid === locationId) ?? true
}

function isWithin(appliance: Appliance, { locations, rooms }: Scope): boolean {
  const isInRooms = rooms?.some(({ record }) => isInRoom(appliance, record.uuid)) ?? true
  return isInRooms && isAt(appliance.device.locationId, locations)
}

export function inScope(appliances: readonly Appliance[], scope: Scope): Appliance[] {
  return appliances.filter((one) => one.type === (scope.type ?? one.type) && isWithin(one, scope))
}

export function candidatesIn(layout: Layout, scope: Scope): readonly Candidate[] {
  if (!scope.locations && !scope.rooms && !scope.type) return layout.candidates
  return layout.candidates.filter((one) => appliancesInScope(one, scope).length > 0)
}

/** A switch that is named with its own room means all its gangs, also a gang that has another room. */
export function appliancesInScope({ device, appliances }: Candidate, scope: Scope): Appliance[] {
  const isNamedWithItsRoom = appliances.length > 1 && scope.rooms?.some(({ record }) => isIn(device, record.uuid))
  return inScope(appliances, isNamedWithItsRoom ? { ...scope, rooms: undefined } : scope)
}

/** If both a switch and its gang fit, a gang with a name of its own wins. A gang without one loses to the switch. */
export function matchDevices(text: string, candidates: readonly Candidate[]): Match<Candidate> {
  const { found, tier } = match(text, candidates)
  const isWhole = ({ element }: Candidate): boolean => element === undefined
  const isLabelledGang = (one: Candidate): boolean => !isWhole(one) && hasOwnName(one.appliances[0]!)
  const [wholes, withGang] = [isWhole, isLabelledGang].map((is) => new Set(found.filter(is).map(({ uuid }) => uuid)))
  const stands = (one: Candidate): boolean => isLabelledGang(one) || !(isWhole(one) ? withGang : wholes)!.has(one.uuid)
  return { found: found.filter(stands), tier }
}

function hasOwnName({ elements }: Appliance): boolean {
  return elements.some(({ label, otherNames }) => label !== '' || otherNames.length > 0)
}

export function describeCandidate(layout: Layout, candidate: Identity & { device: Device }): string {
  const { location } = layout.distinguishing(candidate.device.locationId)
  return `${mention(candidate)}${location ? ` at ${quote(location)}` : ''} (${addressOf(candidate)})`
}

/** Why a name found nothing, and what it may have meant. */
export function explainMiss(layout: Layout, text: string, scope: Scope): string {
  const missing = `The device ${quote(text)} was not found`
  if (layout.lists.devices.size === 0) return `${missing}. ${EMPTY_HOME}`
  const describe = (candidates: Candidate[]): string =>
    listed(candidates.slice(0, 5).map((one) => describeCandidate(layout, one)))
  const { found, tier } = matchDevices(text, layout.candidates)
  const elsewhere = tier < Tier.words ? found : findByEverydayWord(text, layout.candidates)
  if (elsewhere.length > 0) return `${missing} with that room, location or type. There is ${describe(elsewhere)}.`
  const candidates = candidatesIn(layout, scope)
  const near = suggest(text, candidates)
  if (near.length > 0) return `${missing}. Did the user mean ${describe(near)}?`
  // A translated name gets no suggestion by spelling. So the error lists all names, which saves the model a call.
  const appliances = inScope(layout.appliances, scope)
  return `${missing}. ${appliances.length > FEW_NAMES ? 'Call get_home for the names' : `The names are: ${namesOf(appliances)}`}.`
}

/** Lists the names. If several appliances have the same name, each is listed with its room. */
export function namesOf(appliances: readonly Appliance[]): string {
  const hasTwin = (one: Appliance): boolean => appliances.some((other) => other !== one && other.name === one.name)
  return listed(appliances.map((one) => (hasTwin(one) ? mention(one) : quote(one.name))))
}
