import { changesOf } from '../../home/activity/action-summary.js'
import { invalid } from '../../home/answers/error-messages.js'
import type { PlannedControl } from '../../home/control/control-home.js'
import type { ControlResult, Order } from '../../home/control/order.js'
import { changesIn } from '../../home/control/plan/changes.js'
import { switchesOff, switchesOn } from '../../home/control/plan/settings.js'
import { cameInGroup, type Targets } from '../../home/control/select/select.js'
import { partOf, storedTargetOf } from '../../home/control/select/stored-targets.js'
import { mention } from '../../home/devices/appliances.js'
import type { Home } from '../../home/home.js'
import type { SceneRow } from '../../home/scenes/scenes.js'
import { MAX_NOTICE_TEXT } from '../../notices/notice.js'
import { requireDurationFits } from '../holds/duration-rules.js'
import type { Action, ChangeAction, Step } from '../model/routine.js'
import { parseDuration, parseLength, parseStepTime, type Present } from '../time/index.js'
import type { AskedStep } from './asked.js'

const FOR_LATER = { dryRun: true, forLater: true, unattended: true }
const NOTICE_DEVICES = 10

/** A step's action, checked against the home as it is now. */
export interface CheckedAction {
  action: Action
  orders: readonly Order[]
  locationId?: string
  /** The answer of a dry run of the step. */
  result?: ControlResult
  scene?: SceneRow
}

/** Finds a step's devices, and refuses what could never be sent. It sends nothing. */
export async function checkAction(home: Home, asked: AskedStep, location: string | undefined): Promise<CheckedAction> {
  const { scene, notify, at, duration, transition, ...request } = asked
  const given = (fields: object): string[] =>
    Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [name]))
  if (notify !== undefined) {
    const { devices, ...rest } = request
    refuseBeside('notify', given({ ...rest, scene, duration, transition }))
    return checkNotice(home, notify, devices, location)
  }
  if (scene !== undefined) {
    refuseBeside('scene', given({ ...request, transition }))
    return checkScene(home, scene, location)
  }
  const command = await home.commands.planControl({ ...request, location }, FOR_LATER)
  const result = command.preview()
  const locationId = command.orders[0]?.appliance.device.locationId
  return { action: changeAction(command, request), orders: command.orders, locationId, result }
}

/** A routine is saved whole or not at all, so a device that was named and refused is an error. */
export function requireEveryTarget({ result }: CheckedAction): void {
  const refused = result?.results.find(({ status }) => status !== 'planned')
  if (refused) throw invalid(`${mention(refused)}: ${refused.status}. ${refused.reason}`)
}

export function readStep(asked: AskedStep, { action, orders }: CheckedAction, present: Present): Step {
  const duration = asked.duration === undefined ? undefined : parseDuration(asked.duration, present)
  const transitionMs = asked.transition === undefined ? undefined : parseLength('transition', asked.transition)
  if (duration) requireDurationFits(orders)
  if (transitionMs) {
    const changes = changesIn(asked)
    if (!changes.includes('brightness') && !changes.includes('kelvin'))
      throw invalid('transition fades brightness or kelvin, so give one of them. To fade out, give brightness 0.')
    if (duration && 'ms' in duration && duration.ms <= transitionMs)
      throw invalid('duration is counted from the start of the fade, so it must be longer than transition.')
  }
  return { action, at: asked.at === undefined ? undefined : parseStepTime(asked.at, present), duration, transitionMs }
}

function refuseBeside(kind: string, others: string[]): void {
  if (others.length > 0)
    throw invalid(`A step with ${kind} does not take ${others.join(' or ')}. Put that in a step of its own.`)
}

function changeAction(
  { orders, selection }: PlannedControl,
  request: Omit<Targets, 'location'> & AskedStep,
): ChangeAction {
  const action = { kind: 'change' as const, targets: orders.map(storedTargetOf), changes: changesOf(request) }
  const { lightsOf, spared } = selection
  if (!lightsOf && !orders.some(({ chosenBy }) => cameInGroup(chosenBy))) return action

  const { devices, room, all, type } = request
  const light = orders.find(({ appliance, chosenBy }) => appliance.type === 'light' && chosenBy !== 'name')
  return {
    ...action,
    asked: { devices, room, all, type },
    joining: lightsOf && light && { ...lightsOf, locationId: light.appliance.device.locationId },
    spared: spared?.appliances.length ? spared.appliances.map(partOf) : undefined,
    sparedRoomIds: spared?.roomIds.length ? spared.roomIds : undefined,
  }
}

async function checkScene(home: Home, text: string, location: string | undefined): Promise<CheckedAction> {
  const command = await home.commands.planScene(text, await home.commands.readScenes(location), FOR_LATER)
  const scene = command.preview()
  const { orders, locationId } = command
  const targets = orders.map(({ appliance, settings }) => {
    const isOn = settings.some(({ set }) => switchesOn(set))
    const isOff = settings.some(({ set }) => switchesOff(set))
    return { ...partOf(appliance), power: isOn ? ('on' as const) : isOff ? ('off' as const) : undefined }
  })
  return { action: { kind: 'scene', scene: scene.uuid, name: scene.name, targets }, orders, locationId, scene }
}

async function checkNotice(
  home: Home,
  written: string,
  names: string[] = [],
  location?: string,
): Promise<CheckedAction> {
  const text = written.trim()
  if ([...text].length > MAX_NOTICE_TEXT) throw invalid(`notify takes at most ${MAX_NOTICE_TEXT} characters.`)
  const appliances = [...new Set((await Promise.all(names.map((name) => home.unattended.find(name, location)))).flat())]
  if (appliances.length > NOTICE_DEVICES)
    throw invalid(`A notice gives the state of at most ${NOTICE_DEVICES} devices.`)
  return {
    action: { kind: 'notify', text, targets: appliances.map(partOf) },
    orders: [],
    locationId: appliances[0]?.device.locationId,
  }
}
