/**
 * A record of the cloud after decoding. Each declared field has its declared type, whatever the cloud sent. Unknown
 * fields are kept, and secret fields are removed.
 */
export interface CloudRecord {
  [field: string]: unknown
}

export interface User extends CloudRecord {
  userId: string
  /** 0 if the user is enabled, and 1 if they are disabled. */
  userMode: number
  /** Hours ahead of UTC. */
  utc?: number
}

export interface Location extends CloudRecord {
  uuid: string
  label: string
  desc: string
}

export interface Group extends Location {
  locationId: string
  /** 0 is a room, 1 a tag. */
  type: number
}

export interface ElementInfo extends CloudRecord {
  label?: string
  /** The element's device type. 0 means that it has the type of its device. */
  devType: number
  attrs: number[]
  attrInfos: number[][]
}

export interface Device extends CloudRecord {
  uuid: string
  userId: string
  mac: string
  label: string
  desc: string
  locationId: string
  groupId?: string
  vgroupId?: string
  rootUuid?: string
  productId: string
  /** Index 1 of this list holds the device's type id. */
  productInfos: number[]
  features: number[]
  elementIds: number[]
  elementInfos: Record<string, ElementInfo>
  /** A value of 10, 11 or 12 marks an infrared device. */
  cdev?: number
  eid?: number
  endpoint?: string
  partnerId?: string
  protocolCtl?: number
}

export type DeviceChanges = Partial<Pick<Device, 'label' | 'desc' | 'locationId' | 'groupId'>>

/** `[attr, ...values]` by attribute. */
export type AttributeValues = Record<string, number[]>
export type ElementStates = Record<string, AttributeValues>

export interface DeviceState {
  mac: string
  devId: string
  updatedAt?: string
  /** By device uuid, then element, then attribute. */
  state: Record<string, ElementStates>
}

/** A scene, a schedule or an automation of Rogo's app. The cloud calls all three a "smart". */
export interface Scene extends CloudRecord {
  uuid: string
  label: string
  locId: string
  smid?: number
  /** 0 scene, 1 schedule, 2 automation, 3 device schedule, -1 not stated. */
  type: number
}

export interface SceneCommand extends CloudRecord {
  smartId: string
  /** 1 device, 2 group, 3 location, 0 not stated. */
  target: number
  targetId: string
  /** The step for each element. An unreadable command is kept with an empty `cmd`, because it might open a door. */
  cmds: Record<string, SceneStep>
}

export interface SceneStep {
  cmd: number[]
  /**
   * `delay` is the seconds before the step runs, and `reversing` the seconds until it is undone. 0 means no wait, or
   * never undone.
   */
  delay: number
  reversing: number
}

export interface ThingStatus extends CloudRecord {
  /** The device's MAC address or uuid, in upper or lower case. */
  thingId: string
  /** 1 online, 255 offline, 0 unknown. */
  status: number
}

export interface SignIn {
  userId: string
  refreshToken: string
}
