import { asGatewayError, GatewayError } from '../../base/errors.js'
import type { Scene } from '../../rogo/records.js'
import { nameOf, partsOf, type Appliance } from '../devices/appliances.js'
import { knownAlready, lockAndRead } from '../control/send/lock-and-read.js'
import { failAllButStops } from '../control/send/send.js'
import { needsUnlock } from '../control/plan/doors.js'
import type { Observation } from '../control/confirm/observation.js'
import type { CommandOptions, Order, PlannedCommand, Status } from '../control/order.js'
import { rawElementCommand, settingsOf } from '../control/plan/settings.js'
import type { CallContext } from '../call-context.js'
import { sceneTargets } from '../activity/targets.js'
import { withCallResults } from '../activity/call-results.js'
import type { Layout } from '../inventory/layout.js'
import { listed, quote } from '../answers/error-messages.js'
import {
  effectiveArrivals,
  goesAgainstChoices,
  opensDoor,
  reachOf,
  type Arrival,
  type SceneReach,
} from './scene-targets.js'
import { findScene, rowOf, type KnownScenes, type SceneRow } from './scenes.js'

interface Refusal {
  status: 'denied' | 'offline'
  reason: string
}

/** The part of a scene that concerns one appliance. */
interface Share {
  appliance: Appliance
  arrivals: Arrival[]
  byPlace: boolean
  opens: boolean
}

export type PlannedScene = PlannedCommand<SceneRow> & { row: SceneRow; locationId: string }

type SceneTargets = ReturnType<typeof sceneTargets>

/**
 * Plans a scene. A refused scene has no orders and throws when it is sent, so that the activity records the refusal.
 */
export async function planScene(
  context: CallContext,
  text: string,
  { scenes, layout }: KnownScenes,
  options: CommandOptions,
): Promise<PlannedScene> {
  const { scene, byWholeName } = findScene(text, scenes, layout)
  const row = rowOf(scene, layout)
  const reach = reachOf(scene.commands, layout)
  const shares = sharesOf(reach, layout)
  const targets = sceneTargets(row, shares, reach.unreadable)
  const about = { row, locationId: scene.record.locId, action: { kind: 'scene' as const } }

  function refused({ status, reason }: Refusal, release: () => Promise<void>): PlannedScene {
    const refuse = (): never => {
      context.callResults.push(...targets.map((target) => ({ ...target, status })))
      const code = status === 'denied' ? 'forbidden' : 'not_done'
      throw new GatewayError(code, `Nothing was sent. The scene ${quote(row.name)}: ${status}. ${reason}`)
    }
    return { ...about, orders: [], preview: refuse, send: async () => refuse(), release }
  }

  const denial = whyDenied({ context, options, layout, reach, byWholeName })
  if (denial) return refused({ status: 'denied', reason: denial }, async () => undefined)
  const appliances = shares.map(({ appliance }) => appliance)
  const reached = { commanded: options.dryRun ? [] : appliances, watched: appliances }
  return lockAndRead(
    context,
    knownAlready(shares),
    () => reached,
    ({ observation, lock }) => {
      const release = (): Promise<void> => lock.end()
      const offline = shares.filter(({ opens, appliance }) => opens && observation.isOffline(appliance))
      if (offline.length > 0)
        return refused(
          { status: 'offline', reason: `${namesOf(offline)} could open later, when back online.` },
          release,
        )

      const orders = shares.map((share) => orderOf(share, observation))
      return {
        ...about,
        orders,
        release,
        preview() {
          context.callResults.push(...targets.map((target) => ({ ...target, status: 'planned' })))
          return row
        },
        async send() {
          if (lock.failure) failAllButStops(orders, lock.failure)
          await sendScene(context, scene.record, orders, targets)
          return row
        },
      }
    },
  )
}

/** The cloud runs a scene whole, so one order that may not be sent stops all of it. */
async function sendScene(context: CallContext, scene: Scene, orders: Order[], targets: SceneTargets): Promise<void> {
  const settings = orders.flatMap((order) => order.settings)
  const tellOutcome = await context.inFlight
    .remember(settings)
    .catch((cause: unknown) => failAllButStops(orders, asGatewayError(cause)))
  try {
    await withCallResults(context.callResults, targets, 'sent', async () => {
      const failure = orders.find((order) => order.failure)?.failure
      if (failure) throw failure
      await context.cloud.activateScene(scene)
    })
  } finally {
    const status = context.callResults.at(-1)!.status as Status
    for (const order of orders) order.outcome = { status }
    if (status === 'failed') await tellOutcome?.([])
    else context.changed.push(...settings)
  }
}

function whyDenied(it: {
  context: CallContext
  options: CommandOptions
  layout: Layout
  reach: SceneReach
  byWholeName: boolean
}): string | undefined {
  const { context, options, layout, reach, byWholeName } = it
  // The message does not name the device, since it may be hidden.
  if (goesAgainstChoices(reach, layout))
    return "It reaches something that the householder keeps from assistants. They can run it in the maker's app."
  const doors = [...new Set(reach.reachedDevices.filter(opensDoor).map(({ device }) => device))].filter(({ uuid }) =>
    layout.lists.devices.has(uuid),
  )
  if (!reach.unreadable && !reach.reachedDevices.some(opensDoor)) return undefined

  const why =
    doors.length > 0
      ? `It can open ${listed(doors.map((door) => quote(nameOf(door))))}`
      : 'Its commands cannot all be checked for doors'
  if (options.unattended) return `${why}, and no door opens later. The user can run it when they want it.`
  if (!context.caller.allowUnlock) return needsUnlock(`${why}, so it`)
  return byWholeName ? undefined : 'It can open a door, so it runs only by its whole name. Ask the user if it is meant.'
}

function sharesOf({ reachedDevices }: SceneReach, layout: Layout): Share[] {
  return reachedDevices.flatMap((reachedDevice) => {
    const device = layout.lists.devices.get(reachedDevice.device.uuid)
    const opens = opensDoor(reachedDevice)
    const arrivals = effectiveArrivals(reachedDevice)
    const isReached = ({ id, door }: Appliance['elements'][number]): boolean =>
      (opens && door) || arrivals.some(({ element }) => element === id)
    return (device ? layout.appliancesOf(device) : [])
      .flatMap((appliance) => partsOf(appliance, appliance.elements.filter(isReached)))
      .map((appliance) => ({
        appliance,
        arrivals: arrivals.filter(({ element }) => appliance.elements.some(({ id }) => id === element)),
        byPlace: reachedDevice.byPlace,
        opens: opens && appliance.door,
      }))
  })
}

/**
 * The commands that the cloud is about to send to one appliance. A delayed command is left out, as not yet in flight.
 */
function orderOf({ appliance, arrivals, byPlace }: Share, observation: Observation): Order {
  const known = observation.before(appliance)
  const { expected } = known
  const commands = arrivals
    .filter(({ command, delay }) => command.length > 1 && !delay)
    .map(({ element, command }) => rawElementCommand(element, command, expected))
  const settings = settingsOf(appliance.device.uuid, commands, expected)
  return {
    appliance,
    chosenBy: byPlace ? 'place' : 'name',
    commands,
    known,
    settings: settings.map((one) => ({ ...one, named: !byPlace })),
    untracked: commands.length < arrivals.length || arrivals.some(({ reversing }) => reversing > 0),
    taken: 0,
  }
}

function namesOf(shares: Share[]): string {
  return listed([...new Set(shares.map(({ appliance }) => quote(appliance.name)))])
}
