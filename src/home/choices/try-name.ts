import { GatewayError } from '../../base/errors.js'
import type { Appliance } from '../devices/appliances.js'
import { cameInGroup, select, type Selection } from '../control/select/select.js'
import type { ChosenBy } from '../control/select/chosen-by.js'
import { fitDevices } from '../names/find-devices.js'
import type { Candidate, Layout } from '../inventory/layout.js'
import { match } from '../names/match.js'
import { suggest } from '../names/rank.js'

/** What stands between a name and a command. `…Unnamed` says that this name does not count as its own. */
export type Caveat =
  'door' | 'doorUnnamed' | 'heats' | 'heatsUnnamed' | 'named' | 'namedUnnamed' | 'view' | 'hidden' | 'unknownKind'

export interface Reached {
  name: string
  room: string
  location?: string
  caveats: Caveat[]
}

export interface NameTest {
  /** With `asks` an assistant must choose among the devices, and with `near` they are only suggestions. */
  outcome: 'reaches' | 'asks' | 'hidden' | 'room' | 'near' | 'nothing'
  devices: Reached[]
}

/** What a name in `devices` reaches in the home that assistants see. `whole` has the hidden devices too. */
export function tryName(text: string, seen: Layout, whole: Layout): NameTest {
  const describe = (one: Appliance | Candidate, caveats: Caveat[] = []): Reached => {
    const { name, room } = one
    return { name, room, ...seen.distinguishing(one.device.locationId), caveats }
  }
  const selection = selectionOf(seen, text)
  if (selection === 'ambiguous') return { outcome: 'asks', devices: rivalsFor(seen, text).map((one) => describe(one)) }
  if (selection !== 'missed') {
    const reached = [...selection.chosen].map(([one, how]) => describe(one, caveatsOf(one, how)))
    const passedOver = selection.bystanders.map((one) => describe(one, ['unknownKind']))
    return { outcome: 'reaches', devices: [...reached, ...passedOver] }
  }

  const hidden = fittingIn(whole, text).filter((one) => isHidden(seen, one))
  if (hidden.length > 0) return { outcome: 'hidden', devices: hidden.map((one) => describe(one, ['hidden'])) }
  if (match(text, seen.rooms).found.length > 0) return { outcome: 'room', devices: [] }
  const near = suggest(text, seen.candidates).map((one) => describe(one))
  return { outcome: near.length > 0 ? 'near' : 'nothing', devices: near }
}

function selectionOf(layout: Layout, text: string): Selection | 'ambiguous' | 'missed' {
  try {
    return select(layout, { devices: [text] }, () => true)
  } catch (error) {
    if (!(error instanceof GatewayError)) throw error
    return error.code === 'ambiguous' ? 'ambiguous' : 'missed'
  }
}

function fittingIn(layout: Layout, text: string): Appliance[] {
  if (selectionOf(layout, text) === 'missed') return []
  const fit = fitDevices(layout, text, {})
  return fit.by === 'kind' ? fit.appliances : fit.candidates.flatMap(({ appliances }) => appliances)
}

/** Several devices, or else the gangs of the one. */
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
