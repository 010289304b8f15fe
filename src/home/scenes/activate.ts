import { GatewayError } from '../../base/errors.js'
import { nameOf, partsOf, type Appliance } from '../devices/appliances.js'
import { lockAndRead } from '../control/send/lock-and-read.js'
import { needsUnlock } from '../control/plan/doors.js'
import type { Observation } from '../control/confirm/observation.js'
import type { CommandOptions, Order } from '../control/order.js'
import { rawStep, settingsOf } from '../control/plan/settings.js'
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
import { findScene, readScenes, rowOf, type SceneRow } from './scenes.js'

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

export async function activateScene(
  context: CallContext,
  text: string,
  location: string | undefined,
  options: CommandOptions,
): Promise<SceneRow> {
  const { scenes, layout } = await readScenes(context, location)
  const { scene, byWholeName } = findScene(text, scenes, layout)
  const row = rowOf(scene, layout)
  const reach = reachOf(scene.commands, layout)
  const shares = sharesOf(reach, layout)
  const targets = sceneTargets(row, shares, reach.unreadable)
  const refuse = ({ status, reason }: Refusal): never => {
    context.callResults.push(...targets.map((target) => ({ ...target, status })))
    const code = status === 'denied' ? 'forbidden' : 'not_done'
    throw new GatewayError(code, `Nothing was sent. The scene ${quote(row.name)}: ${status}. ${reason}`)
  }

  const denial = whyDenied({ context, options, layout, reach, byWholeName })
  if (denial) refuse({ status: 'denied', reason: denial })
  const appliances = shares.map(({ appliance }) => appliance)
  const lookup = { guess: shares, check: async () => shares }
  await lockAndRead(
    context,
    lookup,
    () => ({ commanded: options.dryRun ? [] : appliances, watched: appliances }),
    async ({ observation }) => {
      const offline = shares.filter(({ opens, appliance }) => opens && observation.isOffline(appliance))
      if (offline.length > 0)
        refuse({ status: 'offline', reason: `${namesOf(offline)} could open later, when back online.` })

      const orders = shares.map((share) => orderOf(share, observation))
      await options.onPlanned?.(orders)
      if (options.dryRun)
        return void context.callResults.push(...targets.map((target) => ({ ...target, status: 'planned' })))
      const settings = orders.flatMap((order) => order.settings)
      const tellOutcome = await context.inFlight.remember(settings)
      await withCallResults(context.callResults, targets, 'sent', () =>
        context.cloud.activateScene(scene.record),
      ).finally(async () => {
        if (context.callResults.at(-1)!.status === 'failed') await tellOutcome([])
        else context.changed.push(...settings)
      })
    },
  )
  return row
}

function whyDenied(it: {
  context: CallContext
  options: CommandOptions
  layout: Layout
  reach: SceneReach
  byWholeName: boolean
}): string | undefined {
  const { context, options, layout, reach, byWholeName } = it
  // Which device it is stays unsaid, since it may be hidden.
  if (goesAgainstChoices(reach, layout))
    return "It reaches something that the householder keeps from assistants. They can run it in the maker's app."
  const doors = [...new Set(reach.visits.filter(opensDoor).map(({ device }) => device))].filter(({ uuid }) =>
    layout.lists.devices.has(uuid),
  )
  if (!reach.unreadable && !reach.visits.some(opensDoor)) return undefined

  const why =
    doors.length > 0
      ? `It can open ${listed(doors.map((door) => quote(nameOf(door))))}`
      : 'Its commands cannot all be checked for doors'
  if (options.unattended) return `${why}, and no door opens later. The user can run it when they want it.`
  if (!context.caller.allowUnlock) return needsUnlock(`${why}, so it`)
  return byWholeName ? undefined : 'It can open a door, so it runs only by its whole name. Ask the user if it is meant.'
}

function sharesOf({ visits }: SceneReach, layout: Layout): Share[] {
  return visits.flatMap((visit) => {
    const device = layout.lists.devices.get(visit.device.uuid)
    const opens = opensDoor(visit)
    const arrivals = effectiveArrivals(visit)
    const isReached = ({ id, door }: Appliance['elements'][number]): boolean =>
      (opens && door) || arrivals.some(({ element }) => element === id)
    return (device ? layout.appliancesOf(device) : [])
      .flatMap((appliance) => partsOf(appliance, appliance.elements.filter(isReached)))
      .map((appliance) => ({
        appliance,
        arrivals: arrivals.filter(({ element }) => appliance.elements.some(({ id }) => id === element)),
        byPlace: visit.byPlace,
        opens: opens && appliance.door,
      }))
  })
}

/** What the cloud is about to send. A step that waits is not yet in flight. */
function orderOf({ appliance, arrivals, byPlace }: Share, observation: Observation): Order {
  const { expected } = observation.before(appliance)
  const steps = arrivals
    .filter(({ command, delay }) => command.length > 1 && !delay)
    .map(({ element, command }) => rawStep(element, command, expected))
  const settings = settingsOf(appliance.device.uuid, steps, expected)
  return {
    appliance,
    chosenBy: byPlace ? 'place' : 'name',
    steps,
    settings: settings.map((one) => ({ ...one, named: !byPlace })),
    untracked: steps.length < arrivals.length || arrivals.some(({ reversing }) => reversing > 0),
    taken: 0,
  }
}

function namesOf(shares: Share[]): string {
  return listed([...new Set(shares.map(({ appliance }) => quote(appliance.name)))])
}
