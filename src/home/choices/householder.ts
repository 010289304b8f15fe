import { GatewayError } from '../../base/errors.js'
import { addressOf, gangOf, identityOf, nameOf, type Appliance, type Identity } from '../appliances.js'
import { select } from '../control/select.js'
import type { Household } from '../household.js'
import { layoutOf } from '../layout.js'
import type { Nature } from '../nature.js'
import { ownerOf } from '../owner.js'
import { notFound } from '../wording.js'
import type { ChoiceBook } from './choice-book.js'
import { withoutHiding, type Access, type Choice } from './choices.js'
import { View } from './view.js'

/** A device or one of its gangs, as its householder sees it. */
export interface Entry extends Pick<Nature, 'type' | 'door' | 'heats' | 'thing' | 'basis'> {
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

/** What a name would reach, or the refusal that an assistant would get. */
export type Trial =
  { reaches: (Identity & Pick<Appliance, 'type' | 'door' | 'heats' | 'access'>)[] } | { refusal: GatewayError }

/** The home as its householder sees it, and the only way to change their choices. No tool is ever given one. */
export class Householder {
  constructor(
    private readonly household: Household,
    private readonly book: ChoiceBook,
  ) {}

  /** Hidden ones too. */
  async devices(): Promise<DeviceEntry[]> {
    const { view, lists } = await this.household.inventory.layout('fresh')
    const layout = layoutOf(new View(view.all, withoutHiding(view.choices)), lists)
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
      const own = { address: device.uuid, name: nameOf(device), choice, access: choice.access ?? ('full' as const) }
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
    const { caller, inventory, announceChange } = this.household
    const view = await inventory.view('fresh')
    const [uuid = ''] = address.split(':')
    const elements = view.allElementsOf(uuid)
    const isGang = elements.some(({ id }) => address === `${uuid}:${id}`)
    if (!view.all.has(uuid) || (address !== uuid && !isGang)) notFound('device', address)
    // The one element of a device is the device, and must not hold a choice that the page does not show.
    await this.book.write(ownerOf(caller), elements.length > 1 ? address : uuid, choice)
    await announceChange()
  }

  /** What that name in an assistant's `devices` would reach. It sends nothing. */
  async tryName(text: string): Promise<Trial> {
    const layout = await this.household.inventory.layout('fresh')
    try {
      const { chosen } = select(layout, { devices: [text] }, () => true)
      return {
        reaches: [...chosen.keys()].map((one) => ({
          ...identityOf(one),
          type: one.type,
          door: one.door,
          heats: one.heats,
          access: one.access,
        })),
      }
    } catch (error) {
      if (error instanceof GatewayError) return { refusal: error }
      throw error
    }
  }
}
