/**
 * The cloud's records after decoding. A named field has its stated type, whatever the cloud sent. Fields that we do
 * not know survive, apart from secrets.
 */
export interface CloudRecord {
  [field: string]: unknown
}

export interface User extends CloudRecord {
  userId: string
  /** 0 is enabled, 1 disabled. */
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
  /** 0 means the device's own type. */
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
  /** The type id is at index 1. */
  productInfos: number[]
  features: number[]
  elementIds: number[]
  elementInfos: Record<string, ElementInfo>
  /** 10, 11 and 12 are infrared. */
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

/** A "smart" in the cloud's words. */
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
  /** By element. A command that could not be read is kept as an empty `cmd`: it might open a door. */
  cmds: Record<string, SceneStep>
}

export interface SceneStep {
  cmd: number[]
  /** Seconds before it runs, and until it is undone. 0 is none. */
  delay: number
  reversing: number
}

export interface ThingStatus extends CloudRecord {
  /** A mac or a uuid, in any case. */
  thingId: string
  /** 1 online, 255 offline, 0 unknown. */
  status: number
}

export interface SignIn {
  userId: string
  refreshToken: string
}
