import type { ElementStates } from '../rogo/records.js'
import type { DeviceTemplate } from './device-templates.js'
import { stableId } from './ids.js'
import type { DemoOwner } from './accounts.js'

export const INSTALLED_AT = '2025-03-08T02:15:00.000Z'

/** Commands that set several attributes at once, with those attributes in order. */
const COMPOUND_COMMANDS: Record<number, number[]> = { 30: [28, 29], 257: [1, 17, 20, 19, 18] }
const [POWER, TOGGLE] = [1, 2]
const [COVER, MOVE_TO] = [2, 3]

export interface DeviceRecord {
  [field: string]: unknown
  uuid: string
  mac: string
  label: string
  eid: number
  locationId: string
  groupId?: string
  vgroupId?: string
  rootUuid?: string
}

/** An installed device. Tests may change `record`, `connection` and `stuck` in place. */
export class DemoDevice {
  readonly record: DeviceRecord
  connection: DeviceTemplate['connection']
  stuck = false
  /** Undefined until the device has reported. */
  state: ElementStates | undefined
  updatedAt = INSTALLED_AT

  constructor(
    readonly owner: DemoOwner,
    private readonly template: DeviceTemplate,
    serial: number,
    place: Pick<DeviceRecord, 'locationId' | 'groupId'>,
  ) {
    this.record = { ...recordOf(template, owner.userId, serial), ...place, ...template.record }
    this.restore()
  }

  get uuid(): string {
    return this.record.uuid
  }

  get elementIds(): number[] {
    return this.template.elements.map((_, index) => index + 1)
  }

  /** The address by which a command names this device. A command does not contain the device's uuid. */
  get address(): string {
    return `${this.record.rootUuid ?? this.uuid}/${this.record.eid}`
  }

  /** The values of one attribute, without its number: `[1]` for a lamp that is on. */
  get(attr: number, element = 1): number[] | undefined {
    return this.state?.[element]?.[attr]?.slice(1)
  }

  /** Reports `[attr, ...values]` at once, as if someone had used the device by hand. */
  set(values: number[], element = 1): void {
    ;((this.state ??= {})[element] ??= {})[String(values[0])] = [...values]
    this.updatedAt = new Date(Date.now()).toISOString()
  }

  /** Applies the parts of a command that the device supports, and silently ignores the rest. */
  obey(elementIds: number[], [attr = 0, ...values]: number[]): void {
    if (this.connection === 'offline' || this.stuck || values.length === 0) return
    const parts = COMPOUND_COMMANDS[attr]?.slice(0, values.length).map((part, index) => [part, values[index]!]) ?? []
    for (const element of elementIds) {
      const known = this.template.elements[element - 1]?.values ?? []
      for (const row of [[attr, ...values], ...parts]) {
        const first = known.find(([knownAttr]) => knownAttr === row[0])
        const next = first && this.#reaction(row, element, first)
        if (next) this.set(next, element)
      }
    }
  }

  /** Resets the device to the state and the connection that it had when it was installed. */
  restore(): void {
    const { elements, neverReported, connection = 'online', stuck = false } = this.template
    this.connection = connection
    this.stuck = stuck
    this.state = undefined
    for (const [index, { values }] of neverReported ? [] : elements.entries()) {
      for (const row of values) if (row.length > 1) this.set(row, index + 1)
    }
    this.updatedAt = new Date(Date.now()).toISOString()
  }

  /** What an element reports after a command. `first` is what it reported when it was installed. */
  #reaction(command: number[], element: number, first: number[]): number[] | undefined {
    const [attr, value = 0, percent = 0] = command
    if (attr === POWER && value === TOGGLE) return [POWER, Number(this.get(POWER, element)?.[0] !== 1)]
    if (attr !== COVER) return command
    const hasPosition = first.length === 3
    if (value === MOVE_TO) return hasPosition ? [COVER, Number(percent > 0), percent] : undefined
    return hasPosition
      ? [COVER, value, value <= 1 ? value * 100 : (this.get(COVER, element)?.[1] ?? 0)]
      : [COVER, value]
  }
}

export function deviceUuidOf(userId: string, serial: number): string {
  return stableId(userId, 'device', serial)
}

function recordOf({ label, typeId, elements }: DeviceTemplate, userId: string, serial: number): DeviceRecord {
  const infos = elements.map(({ label, values, attrInfos = [] }) => {
    return { label, devType: 0, attrs: values.map(([attr]) => attr), attrInfos }
  })
  return {
    uuid: deviceUuidOf(userId, serial),
    mac: stableId(userId, 'mac', serial).slice(0, 12),
    label,
    desc: '',
    userId,
    locationId: '',
    productId: productIdOf(typeId, elements.length),
    productInfos: [0, typeId, 255],
    features: [...new Set(infos.flatMap(({ attrs }) => attrs))],
    elementIds: infos.map((_, index) => index + 1),
    elementInfos: Object.fromEntries(infos.map((info, index) => [index + 1, info])),
    cdev: 0,
    eid: serial + 2,
    endpoint: 'rogo-demo',
    partnerId: 'RG',
    protocolCtl: 2,
    firmVer: '1.4.2',
    fav: false,
    extraInfo: { deviceKey: `mesh-key-device-${serial}` },
    createdAt: INSTALLED_AT,
    updatedAt: INSTALLED_AT,
  }
}

/** Brand 0002 (Rạng Đông), ownership F (OWNER), then protocol, type, element count and a counter in 44 bits. */
function productIdOf(typeId: number, elements: number): string {
  const packed = 256 * 2 ** 35 + (typeId % 512) * 2 ** 26 + elements * 2 ** 18 + 1
  return `0002F${packed.toString(16).toUpperCase()}`
}
