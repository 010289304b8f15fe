import { addressOf, identityOf, isOfUnknownKind, type Appliance } from '../appliances.js'
import { describeAppliance, fitDevices, type Fit } from '../device-names.js'
import type { Candidate, Layout, Place } from '../layout.js'
import { describeCandidate, findLocations, findRooms, inScope, namesOf, roomsIn, type Scope } from '../look-up.js'
import { meaningOf } from '../names/labels.js'
import { match, Tier, type Named } from '../names/match.js'
import type { ApplianceType } from '../nature.js'
import { ambiguous, EMPTY_HOME, NameMiss, quote } from '../wording.js'
import { sparing } from './except.js'

export interface Targets {
  devices?: string[]
  room?: string
  all?: boolean
  location?: string
  type?: ApplianceType
  except?: string[]
}

/** How an appliance came to be chosen, the surest way first. */
const ways = [
  /** By its whole name, or its id. */
  'name',
  /** By some words of its name. */
  'words',
  /** As the only one of its kind, or as a gang of a switch that was named. */
  'implied',
  /** With the others of its type or kind in a room or the home. */
  'type',
  /** With its room or the home. */
  'place',
] as const
export type ChosenBy = (typeof ways)[number]

export interface Selection {
  chosen: Map<Appliance, ChosenBy>
  /** Where the lights were meant, the switches and plugs that may feed one. */
  bystanders: Appliance[]
}

export function cameInGroup(chosenBy: ChosenBy | undefined): boolean {
  return chosenBy === 'type' || chosenBy === 'place'
}

/** The appliances that the targets stand for. Any doubt about any of them is an error. */
export function select(layout: Layout, targets: Targets, takesTheChanges: (one: Appliance) => boolean): Selection {
  const locations = findLocations(layout, targets.location)
  if (locations && locations.length > 1)
    throw ambiguous(`${quote(targets.location!)} fits several locations`, locations.map(describePlace))
  const scope = {
    locations,
    rooms: findRooms(layout, targets.room, { locations, type: targets.type }),
    type: targets.type,
  }

  const { chosen, bystanders } = targets.devices?.length
    ? selectNamed(layout, targets.devices, scope, takesTheChanges)
    : selectInPlace(layout, targets.room, scope)
  const unspared = sparing(layout, targets.except ?? [], locations)
  const left = [...chosen].flatMap(([one, how]) => unspared(one).map((part) => [part, how] as const))
  if (left.length === 0) throw nothingFits(layout, bystanders)
  return { chosen: new Map(left), bystanders: bystanders.flatMap(unspared) }
}

/** Whether some target fitted otherwise than by its whole name, which a change in the maker's app could upset. */
export function restsOnWords(
  layout: Layout,
  { devices, location, room, except }: Targets,
  { chosen }: Selection,
): boolean {
  const byWords = (text: string | undefined, things: readonly Named[]): boolean =>
    text !== undefined && match(text, things).tier >= Tier.words
  return (
    Boolean(except?.length) ||
    (Boolean(devices?.length) && [...chosen.values()].some((how) => how !== 'name')) ||
    byWords(location, layout.locations) ||
    byWords(room, roomsIn(layout, findLocations(layout, location)))
  )
}

function describePlace({ name, record }: Place): string {
  return `${quote(name)} (${record.uuid})`
}

function selectInPlace(layout: Layout, text: string | undefined, scope: Scope): Selection {
  requireOneRoom(layout, text, scope.rooms)
  const chosen = new Map(inScope(layout.appliances, scope).map((one) => [one, scope.type ? 'type' : 'place'] as const))
  return { chosen, bystanders: (scope.type ?? 'light') === 'light' ? possibleLights(layout, scope) : [] }
}

function requireOneRoom(layout: Layout, text: string | undefined, rooms: Scope['rooms'] = []): void {
  if (rooms.length < 2) return
  const choices = rooms.map(
    (room) => `${describePlace(room)} at ${quote(layout.placeName(room.record.locationId) ?? '')}`,
  )
  throw ambiguous(`${quote(text ?? '')} fits several rooms`, choices)
}

function possibleLights(layout: Layout, scope: Scope): Appliance[] {
  const feedsSeveral = ({ elements }: Appliance): boolean => elements.some(({ thing }) => thing === 'several')
  const isBare = ({ type, door }: Appliance): boolean => !door && (type === 'switch' || type === 'plug')
  const here = inScope(layout.appliances, { ...scope, type: undefined })
  return here.filter((one) => isOfUnknownKind(one) || (isBare(one) && feedsSeveral(one)))
}

function selectNamed(layout: Layout, texts: string[], scope: Scope, takes: (one: Appliance) => boolean): Selection {
  const chosen: Selection['chosen'] = new Map()
  const bystanders = new Set<Appliance>()
  for (const text of texts) {
    const fit = fitDevices(layout, text, scope)
    const picks = fit.by === 'kind' ? pickOfKind(layout, text, fit) : pickNamed(layout, text, fit, scope, takes)
    for (const [appliance, how] of picks)
      if (ways.indexOf(how) <= ways.indexOf(chosen.get(appliance) ?? how)) chosen.set(appliance, how)
    if (fit.by === 'kind' && fit.kind === 'light' && fit.rooms)
      for (const one of possibleLights(layout, { ...scope, rooms: fit.rooms })) bystanders.add(one)
  }
  // A gang that is named beside its whole device must not get its commands twice.
  const wholes = new Set([...chosen.keys()].filter(({ element }) => element === undefined).map(({ device }) => device))
  const once = [...chosen].filter(([{ device, element }]) => element === undefined || !wholes.has(device))
  return { chosen: new Map(once), bystanders: [...bystanders].filter((one) => !chosen.has(one)) }
}

/** With a room, a word for a kind means all of that kind there. Without one, it must fit just one device. */
function pickOfKind(layout: Layout, text: string, fit: Extract<Fit, { by: 'kind' }>): [Appliance, ChosenBy][] {
  const { appliances, rooms, named } = fit
  if (!rooms && appliances.length > 1)
    throw ambiguous(
      `${quote(text)} fits several devices`,
      appliances.map((one) => describeAppliance(layout, one)),
    )
  requireOneRoom(layout, text, rooms)
  return appliances.map((one) => [one, named.includes(one) ? 'name' : appliances.length === 1 ? 'implied' : 'type'])
}

function pickNamed(
  layout: Layout,
  text: string,
  { by, candidates }: Extract<Fit, { by: 'name' | 'words' }>,
  scope: Scope,
  takes: (one: Appliance) => boolean,
): [Appliance, ChosenBy][] {
  if (candidates.length > 1)
    throw ambiguous(
      `${quote(text)} fits several devices`,
      candidates.map((one) => describeCandidate(layout, one)),
    )
  const candidate = candidates[0]!
  const howOf = (one: Appliance): ChosenBy =>
    isOnlyImplied(one, candidate, by === 'words' ? text : undefined) ? 'implied' : by
  return gangsMeant(candidate, scope, takes).map((one) => [one, howOf(one)])
}

/** The name of a switch does not name a gang that needs naming, and `bình` does not say that it heats. */
function isOnlyImplied({ door, heats, elements }: Appliance, candidate: Candidate, words: string | undefined): boolean {
  const isGang = candidate.appliances.length > 1
  const mustBeNamed = door || elements.some(({ singledOut, access }) => singledOut && access === 'named')
  if (isGang && mustBeNamed) return true
  const said = words ?? (isGang ? candidate.name : undefined)
  return heats && said !== undefined && !meaningOf(said).heats
}

function gangsMeant(candidate: Candidate, scope: Scope, takes: (one: Appliance) => boolean): Appliance[] {
  const gangs = inScope(candidate.appliances, scope)
  const areAlike = (some: Appliance[]): boolean =>
    some.length === 1 || (some.length > 1 && some.every(({ type, door }) => type === some[0]!.type && !door))
  if (areAlike(gangs)) return gangs

  // Of a fan with its lamp, the change or the fan's own name tells which is meant.
  const isFanWithLamp = gangs.every(
    ({ type, elements }) => ['fan', 'light'].includes(type) && elements[0]!.basis !== 'switch label',
  )
  const { thing } = meaningOf(candidate.name)
  const narrowed = [gangs.filter(takes), gangs.filter(({ type }) => type === thing)].find(areAlike)
  if (isFanWithLamp && narrowed) return narrowed
  const choices = gangs.map((gang) => `${quote(gang.name)} (${gang.type}, ${addressOf(identityOf(gang))})`)
  throw ambiguous(`${quote(candidate.name)} has gangs that do different things`, choices)
}

function nothingFits(layout: Layout, bystanders: Appliance[]): NameMiss {
  const why = layout.lists.devices.size === 0 ? EMPTY_HOME : 'Call get_home to see what there is.'
  const unknown =
    bystanders.length > 0 ? ` These may feed a light, and can be named: ${namesOf(bystanders.slice(0, 10))}.` : ''
  return new NameMiss(`No device fits those targets.${unknown} ${why}`)
}
