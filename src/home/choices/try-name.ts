import { GatewayError } from '../../base/errors.js'
import type { Appliance } from '../devices/appliances.js'
import { cameInGroup, select, type Selection, type Targets } from '../control/select/select.js'
import type { ChosenBy } from '../control/select/chosen-by.js'
import { fitDevices } from '../names/find-devices.js'
import type { Candidate, Layout } from '../inventory/layout.js'
import { possibleTargets } from '../names/command-targets.js'
import { allWords } from '../names/command-words.js'
import { readKindRequest } from '../names/kinds.js'
import { match, Tier } from '../names/match.js'
import { parseName } from '../names/name.js'
import { phraseList } from '../names/phrase-book.js'
import { suggest } from '../names/rank.js'
import { agreesWithName, findScene, rowOf, type KnownScene } from '../scenes/scenes.js'

const allWordList = phraseList(allWords)

/** What limits a command for a device. `…Unnamed` says that the tried words do not count as the device's own name. */
export type Caveat =
  | 'door'
  | 'doorUnnamed'
  | 'heats'
  | 'heatsUnnamed'
  | 'named'
  | 'namedUnnamed'
  | 'view'
  | 'hidden'
  | 'unknownKind'
  | 'otherRoom'
  | 'sceneOpensDoor'

export interface Reached {
  name: string
  room: string
  location?: string
  caveats: Caveat[]
}

export interface NameTest {
  /** With `asks` an assistant must choose among the devices, and with `near` they are only suggestions. */
  outcome: 'reaches' | 'scene' | 'routine' | 'asks' | 'hidden' | 'room' | 'near' | 'nothing'
  /** The devices, the scenes or the routines. */
  devices: Reached[]
}

/** The home as assistants see it, the same with its hidden devices, its scenes and its routines. */
export interface TestedHome {
  seen: Layout
  whole: Layout
  scenes: KnownScene[]
  routines: readonly NamedRoutine[]
}

export interface NamedRoutine {
  name: string
  locationId?: string
}

/** What a name or a whole command would reach. A device's or scene's whole name counts before any part of one. */
export function tryName(text: string, home: TestedHome): NameTest {
  const targets = [text, ...possibleTargets(text)]
  const meansAll = allWordList.termsIn(parseName(text)).length > 0
  const attempts: ((target: string) => NameTest | undefined)[] = [
    (target) =>
      match(target, home.seen.candidates).tier <= Tier.unaccented
        ? devicesFor(target, home, false)
        : (sceneFor(target, home, 'whole name') ?? routineFor(target, home, 'whole name')),
    (target) => devicesFor(target, home, meansAll) ?? hiddenFor(target, home),
    (target) => (match(target, home.seen.rooms).found.length > 0 ? { outcome: 'room', devices: [] } : undefined),
    (target) => sceneFor(target, home, 'part') ?? routineFor(target, home, 'part'),
    (target) => suggestionsFor(target, home),
  ]
  for (const attempt of attempts) {
    for (const target of targets) {
      const result = attempt(target)
      if (result) return result
    }
  }
  return { outcome: 'nothing', devices: [] }
}

function devicesFor(text: string, { seen }: TestedHome, meansAll: boolean): NameTest | undefined {
  const selection = selectionOf(seen, (meansAll && allOfKind(text)) || { devices: [text] })
  if (selection === 'missed') return undefined
  if (selection === 'ambiguous')
    return { outcome: 'asks', devices: rivalsFor(seen, text).map((one) => describe(seen, one)) }
  const reached = [...selection.chosen].map(([one, how]) => describe(seen, one, caveatsOf(one, how)))
  const unknown = selection.possibleLights.map((one) => describe(seen, one, ['unknownKind']))
  const elsewhere = [...(selection.passedOver?.keys() ?? [])].map((one) => describe(seen, one, ['otherRoom']))
  return { outcome: 'reaches', devices: [...reached, ...unknown, ...elsewhere] }
}

/** For "all the lights", an assistant gives `all` and `type`. */
function allOfKind(text: string): Targets | undefined {
  const kind = readKindRequest(text, [])?.kind
  return kind && kind !== 'door' ? { all: true, type: kind } : undefined
}

function hiddenFor(text: string, { seen, whole }: TestedHome): NameTest | undefined {
  const hidden = fittingIn(whole, text).filter((one) => isHidden(seen, one))
  return hidden.length > 0
    ? { outcome: 'hidden', devices: hidden.map((one) => describe(seen, one, ['hidden'])) }
    : undefined
}

function sceneFor(text: string, { seen, scenes }: TestedHome, by: 'whole name' | 'part'): NameTest | undefined {
  const describeScene = (scene: KnownScene): Reached => {
    const { name, location, opensDoor } = rowOf(scene, seen)
    return { name, room: '', location, caveats: opensDoor ? ['sceneOpensDoor'] : [] }
  }
  const { found, tier } = match(text, scenes)
  if (found.length === 0 || (by === 'whole name' && tier >= Tier.words)) return undefined
  try {
    return { outcome: 'scene', devices: [describeScene(findScene(text, scenes, seen).scene)] }
  } catch (error) {
    if (!(error instanceof GatewayError)) throw error
    return error.code === 'ambiguous' ? { outcome: 'asks', devices: found.map(describeScene) } : undefined
  }
}

function routineFor(text: string, { seen, routines }: TestedHome, by: 'whole name' | 'part'): NameTest | undefined {
  const named = routines.map((routine) => ({ ...routine, ids: [], names: [parseName(routine.name)], places: [] }))
  const { found, tier } = match(text, named)
  const meant = tier < Tier.words ? found : found.filter(({ name }) => by === 'part' && agreesWithName(text, name))
  if (meant.length === 0) return undefined
  return {
    outcome: meant.length === 1 ? 'routine' : 'asks',
    devices: meant.map(({ name, locationId = '' }) => ({
      name,
      room: '',
      ...seen.distinguishing(locationId),
      caveats: [],
    })),
  }
}

function suggestionsFor(text: string, { seen }: TestedHome): NameTest | undefined {
  const near = suggest(text, seen.candidates).map((one) => describe(seen, one))
  return near.length > 0 ? { outcome: 'near', devices: near } : undefined
}

function describe(layout: Layout, { name, room, device }: Appliance | Candidate, caveats: Caveat[] = []): Reached {
  return { name, room, ...layout.distinguishing(device.locationId), caveats }
}

function selectionOf(layout: Layout, targets: Targets): Selection | 'ambiguous' | 'missed' {
  try {
    return select(layout, targets, () => true)
  } catch (error) {
    if (!(error instanceof GatewayError)) throw error
    return error.code === 'ambiguous' ? 'ambiguous' : 'missed'
  }
}

function fittingIn(layout: Layout, text: string): Appliance[] {
  if (selectionOf(layout, { devices: [text] }) === 'missed') return []
  const fit = fitDevices(layout, text, {})
  return fit.by === 'kind' ? fit.appliances : fit.candidates.flatMap(({ appliances }) => appliances)
}

/** The devices that a text fits. If it fits only one, its gangs. */
function rivalsFor(layout: Layout, text: string): (Appliance | Candidate)[] {
  const fit = fitDevices(layout, text, {})
  return fit.by !== 'kind' && fit.candidates.length > 1 ? fit.candidates : fittingIn(layout, text)
}

function isHidden({ view }: Layout, { device, elements }: Appliance): boolean {
  const hidden = view.allElementsOf(device.uuid).filter(({ access }) => access === 'hidden')
  return elements.some((element) => hidden.some(({ id }) => id === element.id))
}

function caveatsOf({ door, heats, access }: Appliance, how: ChosenBy): Caveat[] {
  if (access === 'view') return ['view']
  const isUnnamed = how === 'implied' || cameInGroup(how)
  const caveats: (Caveat | false)[] = [
    door && (how === 'name' ? 'door' : 'doorUnnamed'),
    heats && (isUnnamed ? 'heatsUnnamed' : 'heats'),
    access === 'named' && (isUnnamed ? 'namedUnnamed' : 'named'),
  ]
  return caveats.filter((caveat) => caveat !== false)
}
