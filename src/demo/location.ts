import type { DemoOwner } from './accounts.js'
import type { DeviceTemplate } from './device-templates.js'
import { DemoDevice, INSTALLED_AT } from './device.js'
import { stableId } from './ids.js'

export interface NamedRecord {
  [field: string]: unknown
  uuid: string
  label: string
}

/**
 * One step of a scene. Its target is a device, a room, a tag or a location. Without `elementIds`, it reaches all
 * elements.
 */
export type SceneStep = [target: DemoDevice | NamedRecord | DemoLocation, command: number[], elementIds?: number[]]

export interface DemoScene {
  record: NamedRecord & { smid: number }
  /** What `/smartcmd` lists for the scene. A test can empty this list to get a scene whose commands cannot be read. */
  commands: Record<string, unknown>[]
  /** What `/smartschedule` and `/smarttrigger` list for the scene. The simulator never runs these. */
  schedules: Record<string, unknown>[]
  triggers: Record<string, unknown>[]
  steps: SceneStep[]
}

/** The indexes in which the simulator finds homes, rooms and devices by their ids. */
export interface CloudIndex {
  readonly locations: Map<string, DemoLocation>
  readonly groupOwners: Map<string, DemoOwner>
  register(device: DemoDevice): void
}

interface LocationOwner extends DemoOwner {
  readonly cloudData: CloudIndex
  readonly locations: DemoLocation[]
  readonly devices: DemoDevice[]
  devicesEverAdded: number
}

/** One home of a user, with methods that add rooms, devices and scenes to it. */
export class DemoLocation {
  readonly record: NamedRecord
  readonly groups: NamedRecord[] = []
  readonly scenes: DemoScene[] = []

  constructor(
    readonly owner: LocationOwner,
    label: string,
    desc: string,
  ) {
    const uuid = stableId(owner.userId, 'location', owner.locations.length)
    const bleMesh = { networkKeys: [`mesh-key-network-${uuid}`], appKeys: [`mesh-key-app-${uuid}`] }
    this.record = { uuid, label, desc, userId: owner.userId, extraInfo: { bleMesh }, createdAt: INSTALLED_AT }
  }

  get uuid(): string {
    return this.record.uuid
  }

  get devices(): DemoDevice[] {
    return this.owner.devices.filter(({ record }) => record.locationId === this.uuid)
  }

  addRoom(label: string, templates: DeviceTemplate[] = [], desc = ''): NamedRecord {
    const room = this.#addGroup(label, desc, 0)
    for (const template of templates) this.addDevice(template, room)
    return room
  }

  addTag(label: string, devices: DemoDevice[]): NamedRecord {
    const tag = this.#addGroup(label, '', 1)
    for (const { record } of devices) record.vgroupId = tag.uuid
    return tag
  }

  addDevice(template: DeviceTemplate, room?: NamedRecord): DemoDevice {
    const place = { locationId: this.uuid, groupId: room?.uuid }
    const device = new DemoDevice(this.owner, template, this.owner.devicesEverAdded++, place)
    this.owner.devices.push(device)
    this.owner.cloudData.register(device)
    return device
  }

  /** `type` 0 is a scene, 1 a schedule, 2 an automation. */
  addScene(label: string, steps: SceneStep[], type = 0): DemoScene {
    const { userId } = this.owner
    const smid = this.scenes.length + 1
    const uuid = stableId(this.uuid, 'scene', smid)
    const commands = steps.map(([target, cmd, elementIds], index) => {
      const elements = elementIds ?? (target instanceof DemoDevice ? target.elementIds : [1])
      return {
        uuid: stableId(uuid, index),
        smartId: uuid,
        userId,
        target: target instanceof DemoDevice ? 1 : target instanceof DemoLocation ? 3 : 2,
        targetId: target.uuid,
        cmds: Object.fromEntries(elements.map((element) => [element, { cmd }])),
      }
    })
    const scene = {
      record: { uuid, label, smid, type, userId, locId: this.uuid },
      commands,
      schedules: [],
      triggers: [],
      steps,
    }
    this.scenes.push(scene)
    return scene
  }

  runScene(smid: unknown): void {
    const steps = this.scenes.find(({ record }) => record.smid === smid)?.steps ?? []
    for (const [target, command, elementIds] of steps) {
      for (const device of this.devices) {
        const { uuid, groupId, vgroupId, locationId } = device.record
        const isTarget = [uuid, groupId, vgroupId, locationId].includes(target.uuid)
        if (isTarget) device.obey(elementIds ?? device.elementIds, command)
      }
    }
  }

  #addGroup(label: string, desc: string, type: number): NamedRecord {
    const serial = this.groups.length
    const place = { userId: this.owner.userId, locationId: this.uuid, elementId: 49500 + serial }
    const group = { uuid: stableId(this.uuid, 'group', serial), label, desc, type, ...place, extraInfo: {} }
    this.groups.push(group)
    this.owner.cloudData.groupOwners.set(group.uuid, this.owner)
    return group
  }
}
