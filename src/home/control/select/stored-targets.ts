import { partsOf, type Appliance } from '../../devices/appliances.js'
import type { ApplianceType } from '../../devices/classification.js'
import type { Order } from '../order.js'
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

export function partOf({ device, elements }: Appliance): Part {
  return { uuid: device.uuid, elements: elements.map(({ id }) => id) }
}

export function storedTargetOf({ appliance, chosenBy }: Pick<Order, 'appliance' | 'chosenBy'>): StoredTarget {
  return { ...partOf(appliance), chosenBy, type: appliance.type }
}

/** One part for each device of some settings or holds. */
export function partsOfElements(elements: readonly { uuid: string; element: number }[]): Part[] {
  const byDevice = new Map<string, Set<number>>()
  for (const { uuid, element } of elements) byDevice.set(uuid, (byDevice.get(uuid) ?? new Set<number>()).add(element))
  return [...byDevice].map(([uuid, ids]) => ({ uuid, elements: [...ids] }))
}

export function includesElement(part: Part, { uuid, element }: { uuid: string; element: number }): boolean {
  return part.uuid === uuid && part.elements.includes(element)
}

export function overlap(one: Part, other: Part): boolean {
  return one.uuid === other.uuid && one.elements.some((id) => other.elements.includes(id))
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
