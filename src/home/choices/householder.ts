import { CloudError } from '../../rogo/cloud-error.js'
import { addressOf, gangOf, identityOf, nameOf, type Appliance } from '../devices/appliances.js'
import type { CallContext } from '../call-context.js'
import { layoutOf, type Layout } from '../inventory/layout.js'
import type { Classification } from '../devices/classification.js'
import { findToRead } from '../names/find-to-read.js'
import { readScenes } from '../scenes/scenes.js'
import { ownerOf } from '../owner.js'
import { notFound } from '../answers/error-messages.js'
import type { ClockChoice } from '../time/home-clock.js'
import type { ChoiceStore } from './choice-store.js'
import { withoutHiding, type Access, type Choice } from './choices.js'
import { nameClashes, type NameClash } from './name-clashes.js'
import { tryName, type NamedRoutine, type NameTest } from './try-name.js'
import { View } from './assistant-view.js'

/** A device or one of its gangs, as its householder sees it. */
export interface Entry extends Pick<Classification, 'type' | 'door' | 'heats' | 'thing' | 'basis'> {
  /** `uuid`, or `uuid:element`. */
  address: string
  name: string
  /** What the householder has chosen for this device or gang itself. */
  choice: Choice
  /** The access that applies. The choice for a switch limits its gangs too. */
  access: Access
  /** The rooms that the householder may give to a gang. It is empty for a whole device. */
  roomsOffered: readonly { id: string; name: string }[]
}

/** A device of several gangs has the type of its first gang. */
export interface DeviceEntry extends Entry {
  room: string
  /** The name of its home, for a user who has several homes. */
  location?: string
  /** Empty for a device of one element. */
  gangs: Entry[]
}

/** Whether the product itself is a lock or a gate. No choice turns that into something else. */
export function isAlwaysDoor({ door, basis }: Pick<Classification, 'door' | 'basis'>): boolean {
  return door && basis === 'product'
}

/** The home as its householder sees it, and the only way to change their choices. No tool is ever given one. */
export class Householder {
  constructor(
    private readonly context: CallContext,
    private readonly choiceStore: ChoiceStore,
  ) {}

  /** All the devices, with the hidden ones. */
  async devices(): Promise<DeviceEntry[]> {
    const seen = await this.context.inventory.layout('current')
    const [{ view }, layout] = [seen, withHidden(seen)]
    const roomsAt = (locationId: string): Entry['roomsOffered'] =>
      layout.roomsAt(locationId).map(({ record, name }) => ({ id: record.uuid, name }))
    return [...view.all.values()].map((device) => {
      const [first] = layout.appliancesOf(device) as [Appliance]
      const elements = view.allElementsOf(device.uuid)
      const entries = elements.map((element): Entry => {
        const { type, door, heats, thing, basis, access } = element
        const gang = gangOf(first, element)
        const address = addressOf(identityOf(gang))
        return {
          address,
          name: gang.name,
          type,
          door,
          heats,
          thing,
          basis,
          access,
          choice: view.choices.get(address) ?? {},
          roomsOffered: elements.length > 1 ? roomsAt(device.locationId) : [],
        }
      })
      const choice = view.choices.get(device.uuid) ?? {}
      // Assistants know a switch of one gang by that gang's label.
      const isKnownByGang = entries.length === 1 && first.name !== nameOf(device)
      const name = isKnownByGang ? `${first.name} (${nameOf(device)})` : nameOf(device)
      const own = { address: device.uuid, name, choice, access: choice.access ?? ('full' as const) }
      return {
        ...entries[0]!,
        ...own,
        roomsOffered: [],
        room: layout.roomNameOf(device),
        ...layout.distinguishing(device.locationId),
        gangs: entries.length > 1 ? entries : [],
      }
    })
  }

  /** The uuids of the devices that a question with these words would find if none were hidden. */
  async find(text: string): Promise<Set<string>> {
    const layout = withHidden(await this.context.inventory.layout('current'))
    return new Set(findToRead(layout, text, {}).found.map(({ device }) => device.uuid))
  }

  /** For each of these entries whose other names also mean something else, what they mean. */
  async nameClashes(entries: readonly Entry[]): Promise<Map<string, NameClash[]>> {
    const layout = await this.context.inventory.layout('current')
    const named = entries.filter(({ choice }) => choice.names)
    return new Map(named.map(({ address, choice }) => [address, nameClashes(layout, address, choice.names!)]))
  }

  /**
   * Changes the fields that `changes` has, and gives the whole choice. A field that is `undefined` is cleared. The
   * change applies at once, on every replica.
   */
  async choose(address: string, changes: Choice): Promise<Choice> {
    const { caller, inventory, announceChange } = this.context
    const view = await inventory.view('current')
    const [uuid = ''] = address.split(':')
    const elements = view.allElementsOf(uuid)
    const isGang = elements.some(({ id }) => address === `${uuid}:${id}`)
    if (!view.all.has(uuid) || (address !== uuid && !isGang)) notFound('device', address)
    // The page has no form for the only element of a device, so that element's choice is stored for the device.
    const storedAt = elements.length > 1 ? address : uuid
    const choice = await this.choiceStore.update(ownerOf(caller), storedAt, (old) => ({ ...old, ...changes }))
    await announceChange()
    return choice
  }

  /** Sets a home's time zone or place, and moves its pending times. */
  chooseClock(locationId: string, change: ClockChoice): Promise<void> {
    return this.context.clocks.choose(this.context, locationId, change)
  }

  /** What an assistant would reach with this name or command. It sends nothing. */
  async tryName(text: string, routines: readonly NamedRoutine[]): Promise<NameTest> {
    // Names of devices can still be tried while the cloud fails to list the scenes.
    const { scenes } = await readScenes(this.context, undefined).catch((error: unknown) => {
      if (error instanceof CloudError) return { scenes: [] }
      throw error
    })
    const seen = await this.context.inventory.layout('current')
    return tryName(text, { seen, whole: withHidden(seen), scenes, routines })
  }
}

function withHidden(layout: Layout): Layout {
  const { view, lists } = layout
  if (withoutHiding(view.choices) === view.choices) return layout
  return layoutOf(new View(view.all, withoutHiding(view.choices)), lists)
}
