import { viewOf, type View } from '../../choices/assistant-view.js'
import { withoutHiding } from '../../choices/choices.js'
import { addressOf, appliancesOf, identityOf, type Appliance } from '../../devices/appliances.js'
import type { Layout } from '../../inventory/layout.js'
import { MAX_TARGETS } from '../order.js'
import type { ChosenBy } from './chosen-by.js'
import type { JoiningLights } from './joining-lights.js'
import { appliancesIn, overlap, partOf, storedTargetOf, type Part, type StoredTarget } from './stored-targets.js'

/** The devices of a command that runs later. */
export interface StoredSelection {
  targets: StoredTarget[]
  joining?: JoiningLights
  /** The devices that were excepted or taken out. They never join the command later. */
  spared?: Part[]
  sparedRoomIds?: string[]
}

/** A light, and the ids of its room and its tag. */
interface PlacedLight {
  appliance: Appliance
  groupIds: string[]
}

/**
 * Finds today's appliances for the ids that a schedule has stored. Without a layout, the appliances lack room names.
 */
export class StoredDevices {
  readonly #withJoined = new WeakMap<StoredSelection, StoredTarget[]>()
  readonly #appliances = new Map<string, Appliance[]>()
  #lights: PlacedLight[] | undefined
  readonly #lightsByRooms = new Map<string, PlacedLight[]>()

  constructor(
    private readonly view: View,
    readonly layout?: Layout,
  ) {}

  /** A part's appliances. Empty if the part is hidden or gone. */
  appliancesOf(part: Part): Appliance[] {
    return appliancesIn(part, this.#ofDevice(part.uuid))
  }

  /** Whether the householder has hidden any element of the part from assistants. */
  isHidden({ uuid, elements }: Part): boolean {
    if (this.view.choices.size === 0) return false
    return this.view.allElementsOf(uuid).some(({ id, access }) => access === 'hidden' && elements.includes(id))
  }

  /** The same devices, with "view only" in place of "hidden". */
  withHidden(): StoredDevices {
    const choices = withoutHiding(this.view.choices)
    return choices === this.view.choices ? this : new StoredDevices(viewOf(this.view.all, choices))
  }

  /** The stored targets, and the lights that have joined them since. */
  targetsOf(selection: StoredSelection): StoredTarget[] {
    const { joining } = selection
    if (!joining) return selection.targets
    if (!this.#withJoined.has(selection)) this.#withJoined.set(selection, this.#join(selection, joining))
    return this.#withJoined.get(selection)!
  }

  #join({ targets, spared = [], sparedRoomIds = [] }: StoredSelection, joining: JoiningLights): StoredTarget[] {
    const known = new Map<string, Part[]>()
    for (const part of [...targets, ...spared]) known.set(part.uuid, [...(known.get(part.uuid) ?? []), part])
    const joined = this.#lightsIn(joining)
      .filter(({ groupIds }) => !groupIds.some((id) => sparedRoomIds.includes(id)))
      .map(({ appliance }) => storedTargetOf({ appliance, chosenBy: joining.chosenBy }))
      .filter((light) => !known.get(light.uuid)?.some((part) => overlap(part, light)))
    return [...targets, ...joined].slice(0, MAX_TARGETS)
  }

  /** The targets' appliances, each with the way in which it counts as chosen today. */
  chosenBy(targets: readonly StoredTarget[]): Map<Appliance, ChosenBy> {
    return new Map(
      targets.flatMap((target) => this.appliancesOf(target).map((one) => [one, howChosenNow(target, one)] as const)),
    )
  }

  #ofDevice(uuid: string): Appliance[] {
    const device = this.view.devices.get(uuid)
    if (device && !this.#appliances.has(uuid))
      this.#appliances.set(uuid, this.layout?.appliancesOf(device) ?? appliancesOf(this.view, device, ''))
    return this.#appliances.get(uuid) ?? []
  }

  /** The result is cached, because a list of schedules needs it several times for each schedule. */
  #lightsIn({ locationId, roomIds }: JoiningLights): PlacedLight[] {
    const key = JSON.stringify([locationId, roomIds])
    const isThere = ({ appliance, groupIds }: PlacedLight): boolean =>
      appliance.device.locationId === locationId && (!roomIds || groupIds.some((id) => roomIds.includes(id)))
    if (!this.#lightsByRooms.has(key)) this.#lightsByRooms.set(key, this.#joinableLights().filter(isThere))
    return this.#lightsByRooms.get(key)!
  }

  #joinableLights(): PlacedLight[] {
    return (this.#lights ??= [...this.view.devices.keys()]
      .flatMap((uuid) => this.#ofDevice(uuid))
      .filter((one) => isPlainLight(one) && one.access === 'full')
      .map((appliance) => ({ appliance, groupIds: this.#groupIdsOf(appliance) })))
  }

  #groupIdsOf(light: Appliance): string[] {
    const { groupId, vgroupId } = light.device
    const ownRoom = this.view.choices.get(addressOf(identityOf(light)))?.room
    return [ownRoom ?? groupId, vgroupId].filter((id) => id !== undefined)
  }
}

/** A light that does not heat. */
export function isPlainLight({ type, heats, door }: Appliance): boolean {
  return type === 'light' && !heats && !door
}

/**
 * How a stored target counts as chosen today. A lamp's plug that now feeds the fridge is no longer among "the lights".
 * A gang that has since been set apart does not count as named by its switch's name.
 */
function howChosenNow({ chosenBy, type, elements }: StoredTarget, appliance: Appliance): ChosenBy {
  const wasNamed = chosenBy === 'name' || chosenBy === 'words'
  if (wasNamed)
    return partOf(appliance).elements.length < elements.length && appliance.elements[0]!.singledOut
      ? 'implied'
      : chosenBy
  return appliance.type === type ? chosenBy : 'place'
}
