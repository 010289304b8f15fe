import { commandProblem } from '../../rogo/attributes-commands.js'
import { Attr, coverCodes, type Command } from '../../rogo/attributes.js'
import { partsOf, type Appliance } from '../devices/appliances.js'
import type { CallContext } from '../call-context.js'
import type { Lookup } from '../inventory/inventory.js'
import type { Layout } from '../inventory/layout.js'
import { invalid, listed, notFound, quote } from '../answers/error-messages.js'
import { inWords } from '../scenes/describe.js'
import { takesAttribute } from '../devices/abilities.js'
import { changesOf, planAction } from './plan/simple-actions.js'
import { lockAndRead, type Reach } from './send/lock-and-read.js'
import { changesIn } from './plan/changes.js'
import { plannedCommand } from './planned-command.js'
import { needsFreshRecord } from './plan/doors.js'
import { takesChange } from './plan/encode.js'
import type { Known, Plan, PlannedCommand } from './order.js'
import { unsupported } from './plan/plan-named.js'
import { rawElementCommand } from './plan/settings.js'
import type { SimpleAction } from './plan/simple-actions.js'

export async function planRawCommand(
  context: CallContext,
  uuid: string,
  elementIds: readonly number[],
  command: Command,
): Promise<PlannedCommand> {
  const lookup = await lookUp(context, uuid, (all) => checkCommand(command, withElements(all, elementIds)))
  const plan = (appliance: Appliance, known: Known): Plan =>
    appliance.elements.every((element) => takesAttribute(element, command[0]!))
      ? { commands: appliance.elements.map((element) => rawElementCommand(element.id, command, known.expected)) }
      : unsupported(appliance, `attribute ${command[0]}`)
  const action = { kind: 'direct' as const, words: inWords(command) }
  // A gate that is moving must stop at once.
  const stops = command[0] === Attr.cover && command[1] === coverCodes.stop
  const reachOf = (found: Appliance[]): Reach => ({ commanded: stops ? [] : found, watched: found })
  return lockAndRead(context, lookup, reachOf, (locked) =>
    plannedCommand(context, locked, { appliances: locked.found, plan, action }, {}),
  )
}

function checkCommand(command: Command, appliances: Appliance[]): Appliance[] {
  for (const { temperatures } of appliances.flatMap(({ elements }) => elements)) {
    const problem = commandProblem(command, temperatures)
    if (problem) throw invalid(`${problem} Send one attribute in each call.`)
  }
  return appliances
}

export async function planSimpleAction(
  context: CallContext,
  uuid: string,
  action: SimpleAction,
): Promise<PlannedCommand> {
  const { elementId } = action
  // Some models send 0 for "none".
  const meansAll = (all: Appliance[]): boolean =>
    elementId === undefined || (elementId === 0 && !all.some(({ elements }) => elements.some(({ id }) => id === 0)))
  const lookup = await lookUp(context, uuid, (all) => (meansAll(all) ? all : withElements(all, [elementId!])))
  const changes = changesOf(action)
  const change = changesIn(changes)[0]!
  const isAble = ({ elements }: Appliance): boolean => elements.some((element) => takesChange(element, change, changes))

  const reachOf = (found: Appliance[]): Reach => ({ commanded: found })
  return lockAndRead(context, lookup, reachOf, (locked) => {
    const { found } = locked
    const appliances = found.some(isAble) ? found.filter(isAble) : found
    const plan = (appliance: Appliance, known: Known): Plan =>
      isAble(appliance) ? planAction(appliance, changes, known, found.length > 1) : unsupported(appliance, change)
    const words = action.action.startsWith('set') ? `${action.action} ${action.value}` : action.action
    return plannedCommand(context, locked, { appliances, plan, action: { kind: 'direct', words } }, {})
  })
}

function lookUp(
  { inventory }: CallContext,
  uuid: string,
  choose: (all: Appliance[]) => Appliance[],
): Promise<Lookup<Appliance[]>> {
  const find = (layout: Layout): Appliance[] =>
    choose(layout.appliancesOf(layout.lists.devices.get(uuid) ?? notFound('device', uuid)))
  return inventory.lookUp(find, (found) => (found.some(needsFreshRecord) ? ['devices'] : []))
}

/** The appliances that some elements of a device make up. */
function withElements(appliances: Appliance[], ids: readonly number[]): Appliance[] {
  const all = appliances.flatMap(({ elements }) => elements)
  if (ids.length === 0 || !ids.every((id) => all.some((element) => element.id === id))) {
    const choices = listed(all.map(({ id, label }) => (label ? `${id} ${quote(label)}` : String(id))))
    throw invalid(`The device has no such element. Its elements are: ${choices}.`)
  }
  return appliances.flatMap((one) =>
    partsOf(
      one,
      one.elements.filter(({ id }) => ids.includes(id)),
    ),
  )
}
