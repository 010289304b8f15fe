import { within } from '../../base/optional-read.js'
import type { Readings } from '../../rogo/attributes-readings.js'
import { appliancesNamed } from '../activity/filter-by-device.js'
import { hiddenTest } from '../activity/read-activity.js'
import { ambiguous, quote } from '../answers/error-messages.js'
import type { CallContext } from '../call-context.js'
import type { Choices } from '../choices/choices.js'
import type { Appliance } from '../devices/appliances.js'
import type { Layout } from '../inventory/layout.js'
import { fitDevices } from '../names/find-devices.js'
import { describeCandidate, findLocations, findRooms, inScope, requireOneRoom } from '../names/find-in-scope.js'
import { withChoicesUrl } from '../names/name-not-found.js'
import { ownerOf, type Owner } from '../owner.js'
import { readingsFor } from './readings.js'
import { readOnlineCheck, readReports, type Reports } from './reports.js'

const PATIENCE_MS = 3000

/** What one reading of a location says of one device. */
export interface DeviceSample {
  uuid: string
  /** Undefined if the cloud did not say, or was not asked. */
  online: boolean | undefined
  /** When the device made this report, by the cloud's clock. */
  updatedAt: number | undefined
  /** Hidden gangs are left out. */
  elements: { id: number; readings: Readings }[]
}

export interface HistoryTargets {
  device?: string
  room?: string
  location?: string
}

export interface NoticeFilter {
  isHidden: (address: { uuid: string; element?: number }) => boolean
  /** The devices that were asked about, if any were. */
  uuids?: string[]
}

/** The side of a home that history and notices use. It only reads, and it leaves out what is hidden or is not the user's. */
export class HistoryAccess {
  readonly #context: CallContext

  constructor(context: CallContext) {
    this.#context = context
  }

  get owner(): Owner {
    return ownerOf(this.#context.caller)
  }

  choices(): Promise<Choices> {
    return this.#context.inventory.choices()
  }

  layout(age: 'current' | 'recent'): Promise<Layout> {
    return this.#context.inventory.layout(age)
  }

  reports(locationId: string): Promise<Reports> {
    return readReports(this.#context.cloud, locationId)
  }

  /**
   * The user's own devices in a location. The cloud also keeps the states of devices that have gone to someone else,
   * so `checked` asks it again which devices the user has, and which of them are online. `quick` uses the cached list.
   */
  async samples(locationId: string, reports: Reports, care: 'quick' | 'checked'): Promise<DeviceSample[]> {
    const view = await this.#context.inventory.view(care === 'checked' ? 'current' : 'recent')
    const isOnline = care === 'checked' ? await readOnlineCheck(this.#context) : undefined
    return [...view.devices.values()]
      .filter((device) => device.locationId === locationId)
      .map((device) => {
        const { elements, updatedAt = '' } = reports.get(device.uuid) ?? {}
        const shown = view.allElementsOf(device.uuid).filter(({ access }) => access !== 'hidden')
        return {
          uuid: device.uuid,
          online: isOnline?.(device, elements),
          updatedAt: Date.parse(updatedAt) || undefined,
          elements: shown.map((element) => ({
            id: element.id,
            readings: readingsFor(element, elements?.[element.id]),
          })),
        }
      })
  }

  /** Which notices an assistant may see, and which devices `device` names. While the cloud is down, it names none. */
  async noticeFilter(device: string | undefined): Promise<NoticeFilter> {
    const isHidden = await hiddenTest(this.#context, await this.choices())
    if (!device) return { isHidden }
    const layout = await within(PATIENCE_MS, this.layout('recent'))
    return { isHidden, uuids: layout ? appliancesNamed(device, layout).map((one) => one.device.uuid) : [] }
  }

  /** The appliances that a question is about. A word for a kind, such as "the lights", stands for all of them. */
  async find({ device, room, location }: HistoryTargets): Promise<Appliance[]> {
    const findIn = (layout: Layout): Appliance[] => {
      const locations = findLocations(layout, location)
      const scope = { locations, rooms: findRooms(layout, room, { locations }) }
      if (device === undefined) {
        requireOneRoom(layout, room, scope.rooms)
        return inScope(layout.appliances, scope)
      }
      const fit = fitDevices(layout, device, scope)
      if (fit.by === 'kind') return fit.appliances
      if (fit.candidates.length === 1) return [...fit.candidates[0]!.appliances]
      const choices = fit.candidates.map((candidate) => describeCandidate(layout, candidate))
      throw ambiguous(`${quote(device)} fits several devices`, choices)
    }
    // Only what was recorded for this user is read, so the cached lists will do while they have the name.
    const { guess } = await withChoicesUrl(
      this.#context,
      this.#context.inventory.lookUp(findIn, () => []),
    )
    return guess
  }
}
