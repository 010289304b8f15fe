import type { Device, ElementStates } from '../../rogo/records.js'
import { elementsOf, type Element } from '../devices/elements.js'
import type { Choices } from './choices.js'

type Devices = ReadonlyMap<string, Device>

/** A user's devices as an assistant may know them. Hidden devices are not in it, and hidden gangs are cut out. */
export class View {
  readonly devices: Devices
  /** Hidden devices, whose uuids and macs other records may hold. */
  readonly hidden: Device[] = []
  readonly #elements = new Map<string, Element[]>()

  constructor(
    /** All devices, with the hidden ones. Use it to judge what a command or a scene would reach, and never show it. */
    readonly all: Devices,
    readonly choices: Choices,
  ) {
    this.devices = choices.size === 0 ? all : new Map([...all.values()].flatMap((device) => this.#show(device)))
  }

  /** A device's elements, with the hidden ones. */
  allElementsOf(uuid: string): readonly Element[] {
    const device = this.all.get(uuid)
    if (device && !this.#elements.has(uuid)) this.#elements.set(uuid, elementsOf(device, this.choices))
    return this.#elements.get(uuid) ?? []
  }

  /** A device's state without its hidden gangs. It gives nothing for a device that is hidden or is not the user's. */
  visibleState(uuid: string, state: ElementStates | undefined): ElementStates | undefined {
    if (!this.devices.has(uuid)) return undefined
    if (!state || this.devices.get(uuid) === this.all.get(uuid)) return state
    const hidden = this.#hiddenIdsOf(uuid)
    return Object.fromEntries(Object.entries(state).filter(([id]) => !hidden.includes(Number(id))))
  }

  /** A device's record without its hidden gangs. The device must be one of `devices`. */
  visibleRecord(device: Device): Device {
    const hidden = this.choices.size === 0 ? [] : this.#hiddenIdsOf(device.uuid)
    if (hidden.length === 0) return device
    const shown = this.allElementsOf(device.uuid).filter(({ id }) => !hidden.includes(id))
    return {
      ...device,
      elementIds: shown.map(({ id }) => id),
      elementInfos: Object.fromEntries(
        Object.entries(device.elementInfos).filter(([id]) => !hidden.includes(Number(id))),
      ),
      features: device.features.filter((attr) => shown.some(({ attrs }) => attrs.includes(attr))),
    }
  }

  #hiddenIdsOf(uuid: string): number[] {
    return this.allElementsOf(uuid).flatMap(({ id, access }) => (access === 'hidden' ? [id] : []))
  }

  #show(device: Device): [string, Device][] {
    if (this.allElementsOf(device.uuid).some(({ access }) => access !== 'hidden'))
      return [[device.uuid, this.visibleRecord(device)]]
    this.hidden.push(device)
    return []
  }
}

const views = new WeakMap<Devices, View>()

/** The same list and choices give the same view, so a cached home is taken apart once. */
export function viewOf(all: Devices, choices: Choices): View {
  const known = views.get(all)
  if (known?.choices === choices) return known
  const view = new View(all, choices)
  views.set(all, view)
  return view
}
