import { isRecord } from '../base/json.js'
import { asIds, asList, asNumber, asText, asTuple, entriesOf } from './fields.js'
import type {
  CloudRecord,
  Device,
  ElementInfo,
  Group,
  Location,
  Scene,
  SceneCommand,
  SceneStep,
  ThingStatus,
  User,
} from './records.js'
import { withoutSecrets } from './secrets.js'

// Each decoder returns undefined for a record without an id. Any other malformed field gets a neutral value.

export function decodeUser(raw: CloudRecord, userId: string): User | undefined {
  if (!('userId' in raw || 'uuid' in raw || 'userMode' in raw)) return undefined
  return { ...withoutSecrets(raw, true), userId, userMode: asNumber(raw.userMode) ?? 0, utc: asNumber(raw.utc) }
}

export function decodeLocation(raw: CloudRecord): Location | undefined {
  const uuid = asText(raw.uuid)
  if (!uuid) return undefined
  return Object.assign(withoutSecrets(raw), { uuid, label: asText(raw.label) ?? '', desc: asText(raw.desc) ?? '' })
}

export function decodeGroup(raw: CloudRecord): Group | undefined {
  const named = decodeLocation(raw)
  return named && { ...named, locationId: asText(raw.locationId) ?? '', type: asNumber(raw.type) ?? 0 }
}

export function decodeDevice(raw: CloudRecord, userId: string): Device | undefined {
  const named = decodeLocation(raw)
  if (!named) return undefined
  const elements = entriesOf(named.elementInfos).map(([id, info]) => [id, decodeElement(info)] as const)
  return {
    ...named,
    userId,
    mac: asText(raw.mac) ?? '',
    locationId: asText(raw.locationId) ?? '',
    groupId: asText(raw.groupId),
    vgroupId: asText(raw.vgroupId),
    rootUuid: asText(raw.rootUuid),
    productId: asText(raw.productId) ?? '',
    productInfos: asList(raw.productInfos).map((item) => asNumber(item) ?? 0),
    features: asIds(raw.features),
    elementIds: asIds(Array.isArray(raw.elementIds) ? raw.elementIds : elements.map(([id]) => id)),
    elementInfos: Object.fromEntries(elements),
    cdev: asNumber(raw.cdev),
    eid: asNumber(raw.eid),
    endpoint: asText(raw.endpoint),
    partnerId: asText(raw.partnerId),
    protocolCtl: asNumber(raw.protocolCtl),
  }
}

function decodeElement(value: unknown): ElementInfo {
  const info = isRecord(value) ? value : {}
  return {
    ...info,
    label: asText(info.label),
    devType: asNumber(info.devType) ?? 0,
    attrs: asIds(info.attrs),
    attrInfos: asList(info.attrInfos)
      .map(asTuple)
      .filter((row) => row !== undefined),
  }
}

export function decodeScene(raw: CloudRecord): Scene | undefined {
  const named = decodeLocation(raw)
  return named && { ...named, locId: asText(raw.locId) ?? '', smid: asNumber(raw.smid), type: asNumber(raw.type) ?? -1 }
}

export function decodeSceneCommand(raw: CloudRecord): SceneCommand | undefined {
  const smartId = asText(raw.smartId)
  if (!smartId) return undefined
  const record = withoutSecrets(raw)
  const cmds = entriesOf(record.cmds).map(([element, step]) => [element, decodeSceneStep(step, record)] as const)
  return {
    ...record,
    smartId,
    target: asNumber(raw.target) ?? 0,
    targetId: asText(raw.targetId) ?? '',
    cmds: Object.fromEntries(cmds),
  }
}

/**
 * Decodes one step of a scene. Its times may be on the step or on the step's record. If the time at which the step is
 * reversed cannot be read, the whole step counts as unreadable.
 */
function decodeSceneStep(step: unknown, record: CloudRecord): SceneStep {
  const fields = isRecord(step) ? step : {}
  const [delay, reversing] = ['delay', 'reversing'].map((name) => asNumber(fields[name] || record[name] || 0))
  const cmd = reversing === undefined ? undefined : asTuple(fields.cmd)
  return { ...fields, cmd: cmd ?? [], delay: delay ?? 0, reversing: reversing ?? 0 }
}

export function decodeThingStatus(raw: CloudRecord): ThingStatus | undefined {
  const thingId = asText(raw.thingId)
  return thingId ? { ...withoutSecrets(raw), thingId, status: asNumber(raw.status) ?? 0 } : undefined
}
