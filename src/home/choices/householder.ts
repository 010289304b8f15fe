import { addressOf, gangOf, identityOf, nameOf, type Appliance } from '../devices/appliances.js'
import type { CallContext } from '../call-context.js'
import { layoutOf, type Layout } from '../inventory/layout.js'
import type { Classification } from '../devices/classification.js'
import { ownerOf } from '../owner.js'
import { notFound } from '../answers/error-messages.js'
import type { ClockChoice } from '../time/home-clock.js'
import type { ChoiceStore } from './choice-store.js'
import { withoutHiding, type Access, type Choice } from './choices.js'
import { tryName, type NameTest } from './try-name.js'
import { View } from './assistant-view.js'

/** A device or one of its gangs, as its householder sees it. */
export interface Entry extends Pick<Classification, 'type' | 'door' | 'heats' | 'thing' | 'basis'> {
  /** `uuid`, or `uuid:element`. */
  address: string
  name: string
  /** What the householder has said of this very entry. */
  choice: Choice
  /** What holds for it. A gang is bound by its switch too. */
  access: Access
}

/** For a device of several gangs, the nature is that of its first. */
export interface DeviceEntry extends Entry {
  room: string
  /** For a user who has several. */
  location?: string
  /** Empty for a device of one element. */
  gangs: Entry[]
}

/** A lock or a gate by its make, which no choice turns into something else. */
export function isAlwaysDoor({ door, basis }: Pick<Classification, 'door' | 'basis'>): boolean {
  return door && basis === 'product'
}

/** The home as its householder sees it, and the only way to change their choices. No tool is ever given one. */
export class Householder {
  constructor(
    private readonly context: CallContext,
    private readonly choiceStore: ChoiceStore,
  ) {}

  /** Hidden ones too. */
  async devices(): Promise<DeviceEntry[]> {
    const seen = await this.context.inventory.layout('fresh')
    const [{ view }, layout] = [seen, withHidden(seen)]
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
        room: first.room,
        ...layout.distinguishing(device.locationId),
        gangs: entries.length > 1 ? entries : [],
      }
    })
  }

  /** It holds at once, on every replica. */
  async choose(address: string, choice: Choice): Promise<void> {
    const { caller, inventory, announceChange } = this.context
    const view = await inventory.view('fresh')
    const [uuid = ''] = address.split(':')
    const elements = view.allElementsOf(uuid)
    const isGang = elements.some(({ id }) => address === `${uuid}:${id}`)
    if (!view.all.has(uuid) || (address !== uuid && !isGang)) notFound('device', address)
    // The one element of a device is the device, and must not hold a choice that the page does not show.
    await this.choiceStore.write(ownerOf(caller), elements.length > 1 ? address : uuid, choice)
    await announceChange()
  }

  /** Sets a home's time zone or place, and moves its pending times. */
  chooseClock(locationId: string, change: ClockChoice): Promise<void> {
    return this.context.clocks.choose(this.context, locationId, change)
  }

  /** What that name in an assistant's `devices` would reach. It sends nothing. */
  async tryName(text: string): Promise<NameTest> {
    const seen = await this.context.inventory.layout('fresh')
    return tryName(text, seen, withHidden(seen))
  }
}

function withHidden({ view, lists }: Layout): Layout {
  return layoutOf(new View(view.all, withoutHiding(view.choices)), lists)
}
