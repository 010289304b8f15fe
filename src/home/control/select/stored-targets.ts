import { GatewayError } from '../../../base/errors.js'
import { appliancesOf, partsOf, type Appliance } from '../../devices/appliances.js'
import { viewOf } from '../../choices/assistant-view.js'
import { withoutHiding } from '../../choices/choices.js'
import type { CallContext } from '../../call-context.js'
import type { ApplianceType } from '../../devices/classification.js'
import { parseChanges, type AskedChanges } from '../plan/changes.js'
import { controlSelection } from '../control-home.js'
import type { ControlResult, CommandOptions, Order } from '../order.js'
import type { Selection } from './select.js'
import type { ChosenBy } from './chosen-by.js'

/** Some elements of a device. */
export interface Part {
  uuid: string
  elements: number[]
}

/** A target by its ids, for a command that runs later. A rename cannot redirect it. */
export interface StoredTarget extends Part {
  chosenBy: ChosenBy
  type: ApplianceType
}

export function storedTargetOf({ appliance: { device, elements, type }, chosenBy }: Order): StoredTarget {
  return { uuid: device.uuid, elements: elements.map(({ id }) => id), chosenBy, type }
}

/** The appliances that make up a part, out of those of its device. */
export function appliancesIn({ elements: ids }: Part, ofDevice: readonly Appliance[]): Appliance[] {
  return ofDevice.flatMap((one) =>
    partsOf(
      one,
      one.elements.filter(({ id }) => ids.includes(id)),
    ),
  )
}

/**
 * Gives each device's appliances by a list that is read now. Nobody sees the rooms of an unattended run, so they are
 * not read. With `evenHidden`, what is hidden counts as what may only be looked at.
 */
export async function freshAppliances(
  { inventory }: CallContext,
  evenHidden = false,
): Promise<(uuid: string) => Appliance[]> {
  const seen = await inventory.view('fresh')
  // A cloud that has lost its way answers with no devices at all. That is no proof that one is gone.
  if (seen.all.size === 0) throw new GatewayError('cloud_error', 'The IoT cloud lists no devices for this account.')
  const view = evenHidden ? viewOf(seen.all, withoutHiding(seen.choices)) : seen
  return (uuid) => (view.devices.has(uuid) ? appliancesOf(view, view.devices.get(uuid)!, '') : [])
}

export async function controlStored(
  context: CallContext,
  targets: StoredTarget[],
  asked: AskedChanges,
  options: CommandOptions,
): Promise<ControlResult> {
  const ofDevice = await freshAppliances(context)
  const chosen = targets.flatMap((target) =>
    appliancesIn(target, ofDevice(target.uuid)).map((one) => [one, howChosenNow(target, one)] as const),
  )
  if (chosen.length === 0) throw new GatewayError('not_found', 'Its devices are no longer there.')
  const selection: Selection = { chosen: new Map(chosen), bystanders: [] }
  return controlSelection(context, { guess: selection, check: async () => selection }, parseChanges(asked), options)
}

/** A lamp's plug that now feeds the fridge is no longer among "the lights", and a gang is not named by its switch. */
function howChosenNow({ chosenBy, type, elements }: StoredTarget, appliance: Appliance): ChosenBy {
  const wasNamed = chosenBy === 'name' || chosenBy === 'words'
  if (wasNamed)
    return appliance.elements.length < elements.length && appliance.elements[0]!.singledOut ? 'implied' : chosenBy
  return appliance.type === type ? chosenBy : 'place'
}
