import { isOfUnknownKind, type Appliance } from '../../devices/appliances.js'
import { fitDevices, ofKind, type Fit } from '../../names/find-devices.js'
import type { Layout } from '../../inventory/layout.js'
import {
  describePlace,
  findLocations,
  findRooms,
  inScope,
  namesOf,
  requireOneRoom,
  roomsIn,
  type Scope,
} from '../../names/find-in-scope.js'
import { match, Tier, type Named } from '../../names/match.js'
import { namedAfterRooms, passedOverNote } from '../../names/passed-over.js'
import type { ApplianceType } from '../../devices/classification.js'
import { ambiguous, EMPTY_HOME, NameNotFound, quote } from '../../answers/error-messages.js'
import { findSpared, sparing, type Spared } from './except.js'
import type { JoiningLights } from './joining-lights.js'
import { pickNamed, pickOfKind } from './pick-by-name.js'
import { ways, type ChosenBy } from './chosen-by.js'

export interface Targets {
  devices?: string[]
  room?: string
  all?: boolean
  location?: string
  type?: ApplianceType
  except?: string[]
}

export interface Selection {
  chosen: Map<Appliance, ChosenBy>
  /** If the request means the lights: the switches and plugs in that place that may feed a light. */
  possibleLights: Appliance[]
  /** The appliances that are named after the chosen room and are not in it, each as it would have been chosen. */
  passedOver?: Map<Appliance, ChosenBy>
  /** Set if the targets mean all the lights of some rooms, or of a home. */
  lightsOf?: Omit<JoiningLights, 'locationId'>
  spared?: Spared
}

type Picked = Selection & Required<Pick<Selection, 'passedOver'>>

export function cameInGroup(chosenBy: ChosenBy | undefined): boolean {
  return chosenBy === 'type' || chosenBy === 'place'
}

/** Finds the appliances that the targets mean. Throws if any target is in doubt. */
export function select(layout: Layout, targets: Targets, takesTheChanges: (one: Appliance) => boolean): Selection {
  const locations = findLocations(layout, targets.location)
  if (locations && locations.length > 1)
    throw ambiguous(`${quote(targets.location!)} fits several locations`, locations.map(describePlace))
  const scope = {
    locations,
    rooms: findRooms(layout, targets.room, { locations, type: targets.type }),
    type: targets.type,
  }

  const { chosen, possibleLights, passedOver, lightsOf } = targets.devices?.length
    ? selectNamed(layout, targets.devices, scope, takesTheChanges)
    : selectInPlace(layout, targets.room, scope)
  const spared = findSpared(layout, targets.except ?? [], locations)
  const unspared = sparing(spared)
  const withoutSpared = (picks: Selection['chosen']): Selection['chosen'] =>
    new Map([...picks].flatMap(([one, how]) => unspared(one).map((part) => [part, how] as const)))
  const left = {
    chosen: withoutSpared(chosen),
    possibleLights: possibleLights.flatMap(unspared),
    passedOver: withoutSpared(passedOver),
  }
  if (left.chosen.size === 0) throw nothingFits(layout, left)
  return { ...left, lightsOf, spared }
}

/** Whether some target fitted only by part of a name. A name that was just given in the maker's app might fit better. */
export function restsOnWords(
  layout: Layout,
  { devices, location, room, except }: Targets,
  { chosen }: Selection,
): boolean {
  const byWords = (text: string | undefined, things: readonly Named[]): boolean =>
    text !== undefined && match(text, things).tier >= Tier.words
  if (except?.length) return true
  if (devices?.length && [...chosen.values()].some((how) => how !== 'name')) return true
  return byWords(location, layout.locations) || byWords(room, roomsIn(layout, findLocations(layout, location)))
}

function selectInPlace(layout: Layout, text: string | undefined, scope: Scope): Picked {
  requireOneRoom(layout, text, scope.rooms)
  const chosen = new Map(inScope(layout.appliances, scope).map((one) => [one, scope.type ? 'type' : 'place'] as const))
  const mayMeanLights = (scope.type ?? 'light') === 'light'
  const elsewhere = namedAfterRooms(layout, scope.rooms)
  const passedOver = new Map([
    ...inScope(elsewhere, { type: scope.type }).map((one) => [one, scope.type ? 'type' : 'place'] as const),
    ...(mayMeanLights ? possibleLightsIn(elsewhere) : []).map((one) => [one, 'type'] as const),
  ])
  const here = inScope(layout.appliances, { ...scope, type: undefined })
  if (!mayMeanLights) return { chosen, possibleLights: [], passedOver }
  const roomIds = scope.rooms?.map(({ record }) => record.uuid)
  const lightsOf = { roomIds, chosenBy: scope.type ? ('type' as const) : ('place' as const) }
  return { chosen, possibleLights: possibleLightsIn(here), passedOver, lightsOf }
}

function possibleLightsIn(appliances: readonly Appliance[]): Appliance[] {
  const feedsSeveral = ({ elements }: Appliance): boolean => elements.some(({ thing }) => thing === 'several')
  const isBare = ({ type, door }: Appliance): boolean => !door && (type === 'switch' || type === 'plug')
  return appliances.filter((one) => isOfUnknownKind(one) || (isBare(one) && feedsSeveral(one)))
}

function selectNamed(layout: Layout, texts: string[], scope: Scope, takes: (one: Appliance) => boolean): Picked {
  const chosen: Selection['chosen'] = new Map()
  const possibleLights = new Set<Appliance>()
  const passedOver = new Set<Appliance>()
  const roomIds: string[] = []
  for (const text of texts) {
    const fit = fitDevices(layout, text, scope, { takesRoom: true })
    const picks = fit.by === 'kind' ? pickOfKind(layout, text, fit) : pickNamed(layout, text, fit, scope, takes)
    for (const [appliance, how] of picks) chosen.set(appliance, surerOf(how, chosen.get(appliance) ?? how))
    if (fit.by !== 'kind' || !fit.rooms) continue
    if (fit.kind === 'light' && fit.named.length === 0) roomIds.push(...fit.rooms.map(({ record }) => record.uuid))
    for (const one of possibleLightsOf(layout, fit)) possibleLights.add(one)
    for (const one of ofKind(fit.kind, namedAfterRooms(layout, fit.rooms))) passedOver.add(one)
  }
  // A gang that is named beside its whole device must not get its commands twice.
  const wholes = new Set([...chosen.keys()].filter(({ element }) => element === undefined).map(({ device }) => device))
  const once = [...chosen].filter(([{ device, element }]) => element === undefined || !wholes.has(device))
  const unchosen = (some: Set<Appliance>): Appliance[] => [...some].filter((one) => !chosen.has(one))
  return {
    chosen: new Map(once),
    possibleLights: unchosen(possibleLights),
    passedOver: new Map(unchosen(passedOver).map((one) => [one, 'type'])),
    lightsOf: roomIds.length > 0 ? { roomIds, chosenBy: 'type' } : undefined,
  }
}

function possibleLightsOf(layout: Layout, { kind, rooms }: Extract<Fit, { by: 'kind' }>): Appliance[] {
  return kind === 'light' ? possibleLightsIn(inScope(layout.appliances, { rooms })) : []
}

function surerOf(one: ChosenBy, other: ChosenBy): ChosenBy {
  return ways.indexOf(one) <= ways.indexOf(other) ? one : other
}

function nothingFits(layout: Layout, { possibleLights, passedOver }: Picked): NameNotFound {
  const why = layout.lists.devices.size === 0 ? EMPTY_HOME : 'Call get_home to see what there is.'
  const unknown =
    possibleLights.length > 0
      ? [`These may feed a light, and can be named in devices, without type: ${namesOf(possibleLights.slice(0, 10))}.`]
      : []
  return new NameNotFound(
    ['No device fits those targets.', ...unknown, ...passedOverNote([...passedOver.keys()]), why].join(' '),
  )
}
