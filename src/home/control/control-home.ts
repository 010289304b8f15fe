import { GatewayError } from '../../base/errors.js'
import { changesOf } from '../activity/action-summary.js'
import { isOfUnknownKind, type Appliance } from '../devices/appliances.js'
import type { CallContext } from '../call-context.js'
import { listNames, type ListName } from '../inventory/inventory-cache.js'
import type { Layout } from '../inventory/layout.js'
import { passedOverNote } from '../names/passed-over.js'
import { stateOf } from '../state/readings.js'
import { locationsOf } from '../state/reports.js'
import { ambiguous, invalid, NameNotFound, quote } from '../answers/error-messages.js'
import { lockAndRead, type Reach } from './send/lock-and-read.js'
import { changesIn, parseChanges, type AskedChanges, type Changes } from './plan/changes.js'
import { plannedCommand } from './planned-command.js'
import { mayOpenDoor, needsFreshRecord } from './plan/doors.js'
import type { Observation } from './confirm/observation.js'
import { NOTHING_KNOWN, type Known, type CommandOptions, type Plan, type PlannedCommand } from './order.js'
import { planInGroup, whyItNeedsNaming } from './plan/plan-group.js'
import { planNamed, takes } from './plan/plan-named.js'
import { cameInGroup, restsOnWords, select, type Selection, type Targets } from './select/select.js'
import type { ChosenBy } from './select/chosen-by.js'

export type ControlRequest = Targets & AskedChanges & { dryRun?: boolean }

export type PlannedControl = PlannedCommand & { selection: Selection }

const NAMES_IN_A_LINE = 6

export async function planControl(
  context: CallContext,
  request: ControlRequest,
  options: CommandOptions,
): Promise<PlannedControl> {
  const { devices, room, all, location, type, except, dryRun, ...asked } = request
  if (!devices?.length && !room && !all) throw invalid('Give devices, a room, or all: true for the whole home.')
  const changes = parseChanges(asked, type)
  const takesAll = (appliance: Appliance): boolean => changesIn(changes).every((one) => takes(appliance, one, changes))
  const listsInDoubt = (selection: Selection, layout: Layout): readonly ListName[] => {
    // The user may have given a device exactly this name in the maker's app a moment ago.
    if (restsOnWords(layout, request, selection)) return listNames
    return concernedIn(selection, changes).some(needsFreshRecord) ? ['devices'] : []
  }
  const lookup = await context.inventory.lookUp((layout) => {
    try {
      return inOneLocation(layout, select(layout, request, takesAll), changes)
    } catch (error) {
      throw sayNothingWasSent(error)
    }
  }, listsInDoubt)

  // A gate that is moving must stop at once.
  const needsNoLock = dryRun || options.dryRun || (changes.cover === 'stop' && changesIn(changes).length === 1)
  const reachOf = (selection: Selection): Reach => ({
    commanded: needsNoLock ? [] : concernedIn(selection, changes),
    watched: [...selection.chosen.keys(), ...selection.possibleLights],
  })
  return lockAndRead(context, lookup, reachOf, ({ found: selection, ...locked }) => {
    const { chosen } = selection
    const wanted = {
      action: { kind: 'change' as const, changes: changesOf(asked) },
      appliances: [...chosen.keys()],
      chosenBy: (appliance: Appliance) => chosen.get(appliance)!,
      plan: (appliance: Appliance, known: Known) => planChosen(appliance, chosen.get(appliance)!, changes, known),
      remarks: (skipped: readonly Appliance[]) => remarksOn(context, selection, changes, skipped, locked.observation),
    }
    return { ...plannedCommand(context, locked, wanted, options), selection }
  })
}

/** Notes that name the devices which the command left out or left on. */
function remarksOn(
  context: CallContext,
  { possibleLights, passedOver = new Map() }: Selection,
  changes: Changes,
  skipped: readonly Appliance[],
  observation: Observation,
): string[] {
  const leftOn = changes.power === 'off' || changes.brightness === 0 ? stillOn(possibleLights, observation) : []
  const skipsUnknown = leftOn.length > 0 || (changes.power !== undefined && skipped.some(isOfUnknownKind))
  const elsewhere = passedOverNote(concernedIn({ chosen: passedOver }, changes))
  return [...elsewhere, ...leftOnLine(leftOn), ...(skipsUnknown ? choicesLine(context) : [])]
}

export function planChosen(appliance: Appliance, chosenBy: ChosenBy, changes: Changes, known: Known): Plan {
  if (cameInGroup(chosenBy)) return planInGroup(appliance, changes, known, chosenBy === 'type')
  const plan = planNamed(appliance, changes, known)
  if (chosenBy === 'name' || !('commands' in plan)) return plan
  if (mayOpenDoor(appliance.siblings, plan.commands))
    return { status: 'denied', reason: 'A door opens only by its own whole name. Ask the user if this one is meant.' }
  const why = chosenBy === 'implied' && whyItNeedsNaming(appliance, plan.commands)
  return why
    ? { status: 'denied', reason: `${why}, so it needs its own name. Ask the user if this one is meant.` }
    : plan
}

/** The appliances that the changes apply to, judged without their state. */
function concernedIn({ chosen }: Pick<Selection, 'chosen'>, changes: Changes): Appliance[] {
  return [...chosen]
    .filter(([one, how]) => !('skip' in planChosen(one, how, changes, NOTHING_KNOWN)))
    .map(([one]) => one)
}

/** "All the lights" means those of one home. Throws if the changes apply to appliances in several homes. */
function inOneLocation(layout: Layout, selection: Selection, changes: Changes): Selection {
  const isGrouped = (appliance: Appliance): boolean => cameInGroup(selection.chosen.get(appliance))
  const all = [...selection.chosen.keys()]
  if (!all.every(isGrouped) || locationsOf([...all, ...selection.possibleLights]).length < 2) return selection
  const concerned = locationsOf(concernedIn(selection, changes))
  if (concerned.length > 1) {
    const choices = concerned.map((uuid) => quote(layout.placeName(uuid) ?? uuid))
    throw ambiguous('Several locations have such devices, so give location', choices)
  }
  const isThere = ({ device }: Appliance): boolean => concerned.length === 0 || device.locationId === concerned[0]
  return {
    ...selection,
    chosen: new Map([...selection.chosen].filter(([one]) => isThere(one))),
    possibleLights: selection.possibleLights.filter(isThere),
  }
}

function stillOn(appliances: Appliance[], observation: Observation): Appliance[] {
  return appliances.filter((one) => stateOf(one, observation.before(one).expected).power === 'on')
}

function leftOnLine(appliances: Appliance[]): string[] {
  if (appliances.length === 0) return []
  const names = appliances.slice(0, NAMES_IN_A_LINE).map(({ name }) => quote(name))
  const more = appliances.length > names.length ? ` and ${appliances.length - names.length} more` : ''
  return [`Left on, as they are not known to be lights: ${names.join(', ')}${more}.`]
}

function choicesLine({ choicesUrl }: CallContext): string[] {
  return choicesUrl ? [`The user can say what each switch feeds at ${choicesUrl}`] : []
}

function sayNothingWasSent(error: unknown): unknown {
  if (error instanceof NameNotFound) return new NameNotFound(`Nothing was sent. ${error.message}`)
  const refused = error instanceof GatewayError && (error.code === 'not_found' || error.code === 'ambiguous')
  return refused ? new GatewayError(error.code, `Nothing was sent. ${error.message}`) : error
}
