import { GatewayError } from '../../base/errors.js'
import { addressOf, gangOf, identityOf, type Appliance } from '../appliances.js'
import type { ApplianceType } from '../elements.js'
import { isIn, type Candidate, type Layout, type Place } from '../layout.js'
import {
  candidatesIn,
  describeCandidate,
  explainMiss,
  findLocations,
  findRooms,
  inScope,
  matchDevices,
  roomsIn,
  type Scope,
} from '../look-up.js'
import { match, Tier, type Named } from '../names/match.js'
import { EMPTY_HOME, listed, quote } from '../wording.js'

export interface Targets {
  devices?: string[]
  room?: string
  all?: boolean
  location?: string
  type?: ApplianceType
  except?: string[]
}

/** How an appliance came to be chosen: by its name, by some words of it, or with its room or type. */
export type Selection = Map<Appliance, 'name' | 'words' | 'group'>

/** The appliances that the targets stand for. Any doubt about any of them is an error. */
export function select(layout: Layout, targets: Targets): Selection {
  const locations = findLocations(layout, targets.location)
  if (locations && locations.length > 1)
    throw ambiguous(`${quote(targets.location!)} fits several locations`, locations.map(describePlace))
  const rooms = findRooms(layout, targets.room, { locations, type: targets.type })
  const scope = { locations, rooms, type: targets.type }

  const named = targets.devices?.length ? selectNamed(layout, targets.devices, scope) : undefined
  if (!named && rooms && rooms.length > 1) {
    const choices = rooms.map(
      (room) => `${describePlace(room)} at ${quote(layout.placeName(room.record.locationId) ?? '')}`,
    )
    throw ambiguous(`${quote(targets.room!)} fits several rooms`, choices)
  }
  const selection =
    named ?? new Map(inScope(layout.appliances, scope).map((appliance) => [appliance, 'group' as const]))
  if (targets.except) leaveOut(layout, targets.except, selection, locations)
  if (selection.size > 0) return selection
  const why = layout.lists.devices.size === 0 ? EMPTY_HOME : 'Call get_home to see what there is.'
  throw new GatewayError('not_found', `No device fits those targets. ${why}`)
}

/** Whether some target fitted only by a few words of its name. */
export function restsOnWords(layout: Layout, { location, room, except = [] }: Targets, selection: Selection): boolean {
  const byWords = (text: string | undefined, things: readonly Named[]): boolean =>
    text !== undefined && match(text, things).tier >= Tier.words
  const locations = findLocations(layout, location)
  const rooms = roomsIn(layout, locations)
  const exceptable = except.length > 0 ? [...rooms, ...candidatesIn(layout, { locations })] : []
  return (
    [...selection.values()].includes('words') ||
    byWords(location, layout.locations) ||
    byWords(room, rooms) ||
    except.some((text) => byWords(text, exceptable))
  )
}

export function ambiguous(problem: string, choices: string[]): GatewayError {
  return new GatewayError('ambiguous', `${problem}: ${listed(choices)}. Ask the user which is meant.`)
}

export function describePlace({ name, record }: Place): string {
  return `${quote(name)} (${record.uuid})`
}

function selectNamed(layout: Layout, names: string[], scope: Scope): Selection {
  const candidates = candidatesIn(layout, scope)
  const selection: Selection = new Map()
  for (const text of names) {
    const { found, tier } = matchDevices(text, candidates)
    if (found.length === 0) throw new GatewayError('not_found', explainMiss(layout, text, scope))
    if (found.length > 1)
      throw ambiguous(
        `${quote(text)} fits several devices`,
        found.map((one) => describeCandidate(layout, one)),
      )
    for (const appliance of gangsMeant(found[0]!, scope)) {
      // The name of a switch is not the name of the gate on one of its gangs.
      const whole = tier < Tier.words && !(appliance.door && found[0]!.appliances.length > 1)
      if (selection.get(appliance) !== 'name') selection.set(appliance, whole ? 'name' : 'words')
    }
  }
  // A gang that is named beside its whole device must not get its commands twice.
  const wholes = new Set(
    [...selection.keys()].filter(({ element }) => element === undefined).map(({ device }) => device),
  )
  return new Map([...selection].filter(([{ device, element }]) => element === undefined || !wholes.has(device)))
}

function gangsMeant(candidate: Candidate, scope: Scope): Appliance[] {
  const gangs = inScope(candidate.appliances, scope)
  if (gangs.length === 1 || gangs.every(({ type, door }) => type === gangs[0]!.type && !door)) return gangs
  const choices = gangs.map((gang) => `${quote(gang.name)} (${gang.type}, ${addressOf(identityOf(gang))})`)
  throw ambiguous(`${quote(candidate.name)} has gangs that do different things`, choices)
}

/** Leaving out too much is the safe error, so the best matches among the targets count, whatever fits better elsewhere. */
function leaveOut(layout: Layout, texts: string[], selection: Selection, locations: Scope['locations']): void {
  const [rooms, candidates] = [roomsIn(layout, locations), candidatesIn(layout, { locations })]
  const chosen = new Set([...selection.keys()].map(({ device }) => device))
  const occupied = new Set([...chosen].flatMap(({ groupId, vgroupId }) => [groupId, vgroupId]))
  const targets = [
    ...rooms.filter(({ record }) => occupied.has(record.uuid)),
    ...candidates.filter(({ device }) => chosen.has(device)),
  ]
  const found = texts.flatMap((text) => {
    const { found } = match(text, targets)
    if (found.length > 0 || match(text, [...rooms, ...candidates]).found.length > 0) return found
    throw new GatewayError('not_found', `except takes devices and rooms. ${explainMiss(layout, text, { locations })}`)
  })

  const sparedRooms = found.filter((one) => 'record' in one)
  const spared = new Set(found.flatMap((one) => ('record' in one ? [] : one.appliances.flatMap(partsOf))))
  for (const [appliance, how] of [...selection]) {
    const inRoom = sparedRooms.some(({ record }) => isIn(appliance.device, record.uuid))
    const rest = appliance.elements.filter(({ id }) => !spared.has(`${appliance.device.uuid}:${id}`))
    if (!inRoom && rest.length === appliance.elements.length) continue
    selection.delete(appliance)
    if (!inRoom) for (const element of rest) selection.set(gangOf(appliance, element), how)
  }
}

function partsOf({ device, elements }: Appliance): string[] {
  return elements.map(({ id }) => `${device.uuid}:${id}`)
}
