import { GatewayError } from '../../base/errors.js'
import type { ElementStates } from '../../rogo/records.js'
import type { Appliance } from '../appliances.js'
import type { Household } from '../household.js'
import { listNames } from '../inventory-cache.js'
import type { Layout } from '../layout.js'
import { locationsOf } from '../reports.js'
import { quote } from '../wording.js'
import { parseChanges, type AskedChanges } from './changes.js'
import { dispatch } from './dispatch.js'
import { mayOpenDoor, needsFreshRecord } from './doors.js'
import type { ControlResult, Plan, Progress } from './order.js'
import { planInGroup, planNamed } from './plan.js'
import { ambiguous, restsOnWords, select, type Selection, type Targets } from './select.js'

export type ControlRequest = Targets & AskedChanges & { dryRun?: boolean }

export async function controlHome(
  household: Household,
  request: ControlRequest,
  progress?: Progress,
): Promise<ControlResult> {
  const { devices, room, all, location, type, except, dryRun, ...asked } = request
  if (!devices?.length && !room && !all) {
    throw new GatewayError(
      'invalid_arguments',
      'Nothing was sent. Give devices, a room, or all: true for the whole home.',
    )
  }
  const changes = parseChanges(asked)
  const isConcerned = (appliance: Appliance, selection: Selection): boolean =>
    selection.get(appliance) !== 'group' || !('skip' in planInGroup(appliance, changes, undefined, type !== undefined))
  const selection = await household.inventory
    .resolve(
      (layout) => inOneLocation(layout, select(layout, request), isConcerned),
      (found, layout) => {
        // The very name that was asked for may have been given in the maker's app a moment ago.
        if (restsOnWords(layout, request, found)) return listNames
        return [...found.keys()].some((one) => needsFreshRecord(one) && isConcerned(one, found)) ? ['devices'] : []
      },
    )
    .catch(sayNothingWasSent)

  const plan = (appliance: Appliance, reported: ElementStates | undefined): Plan => {
    const chosenBy = selection.get(appliance)
    if (chosenBy === 'group') return planInGroup(appliance, changes, reported, type !== undefined)
    const named = planNamed(appliance, changes, reported)
    const guessed = chosenBy === 'words' && 'steps' in named && mayOpenDoor(appliance.device, named.steps)
    return guessed
      ? { status: 'denied', reason: 'A door opens only by its own whole name. Ask the user if this one is meant.' }
      : named
  }
  return dispatch(household, [...selection.keys()], plan, { dryRun, progress })
}

/** "All the lights" means one home. Only the appliances that a change concerns count. */
function inOneLocation(
  layout: Layout,
  selection: Selection,
  isConcerned: (appliance: Appliance, selection: Selection) => boolean,
): Selection {
  const grouped = [...selection].filter(([, chosenBy]) => chosenBy === 'group').map(([appliance]) => appliance)
  if (locationsOf(grouped).length < 2) return selection
  const concerned = locationsOf(grouped.filter((appliance) => isConcerned(appliance, selection)))
  if (concerned.length > 1) {
    throw ambiguous(
      'Several locations have such devices, so give location',
      concerned.map((uuid) => quote(layout.placeName(uuid) ?? uuid)),
    )
  }
  return new Map([...selection].filter(([{ device }]) => concerned.length === 0 || device.locationId === concerned[0]))
}

function sayNothingWasSent(error: unknown): never {
  const refused = error instanceof GatewayError && (error.code === 'not_found' || error.code === 'ambiguous')
  throw refused ? new GatewayError(error.code, `Nothing was sent. ${error.message}`) : error
}
