import { isRecord } from '../base/json.js'
import { CloudError } from './cloud-error.js'
import {
  decodeDevice,
  decodeGroup,
  decodeLocation,
  decodeScene,
  decodeSceneCommand,
  decodeThingStatus,
  decodeUser,
} from './decode-records.js'
import { decodeSignIn } from './decode-sign-in.js'
import { decodeDeviceState, decodeState } from './decode-state.js'
import { asText, recordsIn } from './fields.js'
import { pathSegment } from './path-segment.js'
import type * as Rogo from './records.js'
import { withoutSecrets } from './secrets.js'
import type { Answer, CloudRequest, Operation } from './request.js'

/** A user id of valid form that belongs to nobody. */
const NOBODY = '0'.repeat(28)

/** The `type` of a group that is a room. A tag has 1. */
export const ROOM_TYPE = 0

const RECORDS_OF_A_USER: [Operation, string][] = [
  ['user', '/user'],
  ['locations', '/location'],
]

type Decoder<T> = (record: Rogo.CloudRecord) => T | undefined

/**
 * The cloud's endpoints under one project key. Methods that take a user id give only that user's records. State,
 * control, scene activation and device writes reach any home of the project: check ownership before calling them.
 */
export class ProjectCloud {
  constructor(private readonly send: (request: CloudRequest) => Promise<Answer>) {}

  /**
   * Returns undefined if the cloud refuses. The cause is a wrong password or a wrong key, and `acceptsKey` tells which.
   */
  async login(email: string, password: string): Promise<Rogo.SignIn | undefined> {
    const { outcome, body } = await this.#signIn('login', '/authen/login', { email, password })
    return outcome === 'ok' ? decodeSignIn(body) : undefined
  }

  /**
   * Returns undefined if the cloud refuses the token or the key. It throws if the refusal may have come from a proxy.
   * The caller must store the refresh token that comes back, because it may be a new one.
   */
  async refresh(refreshToken: string): Promise<Rogo.SignIn | undefined> {
    const body = { grant_type: 'refresh_token', refresh_token: refreshToken }
    const answer = await this.#signIn('refresh', '/authen/token/accesstoken', body)
    if (answer.outcome === 'ok') return decodeSignIn(answer.body, refreshToken)
    if (refusesCredentials(answer)) return undefined
    throw new CloudError(answer.status === 404 ? 'wrong_address' : 'refused', { status: answer.status })
  }

  /**
   * Whether the cloud accepts the project key. It throws if it cannot tell: the cloud is down, or refuses to read a
   * real user.
   */
  async acceptsKey(userId = NOBODY): Promise<boolean> {
    try {
      const { outcome, status } = await this.#read('user', `/user/${pathSegment(userId)}`)
      if (outcome === 'refused' && userId !== NOBODY) throw new CloudError('refused', { status })
      return true
    } catch (error) {
      if (error instanceof CloudError && error.keyRejected) return false
      throw error
    }
  }

  async user(userId: string): Promise<Rogo.User | undefined> {
    const { body } = await this.#read('user', `/user/${pathSegment(userId)}`)
    const decode = ownedBy(userId, (record) => decodeUser(record, userId))
    return recordsIn(body).map(decode).find(Boolean)
  }

  /** Returns undefined for an unknown email. Rogo does not document what the cloud answers in that case. */
  async findUserId(email: string): Promise<string | undefined> {
    // This is not marked as a read. Reads with the same path share one request, even if their bodies differ.
    const request = { operation: 'find_user', kind: 'sign-in', method: 'POST', path: '/user/findUserId' } as const
    const { body } = await this.send({ ...request, body: { data: email } })
    return asText(recordsIn(body)[0]?.userId)
  }

  async locations(userId: string): Promise<Rogo.Location[]> {
    return this.#list('locations', `/location/${pathSegment(userId)}`, ownedBy(userId, decodeLocation), userId)
  }

  async groups(userId: string): Promise<Rogo.Group[]> {
    return this.#list('groups', `/group/${pathSegment(userId)}`, ownedBy(userId, decodeGroup), userId)
  }

  /** Creates a room. The cloud may accept a second room with the same label, so the caller must check first. */
  async createRoom(userId: string, locationId: string, label: string): Promise<void> {
    const room = { label, locationId, desc: '', type: ROOM_TYPE }
    await this.#write('create_group', 'POST', `/group/${pathSegment(userId)}`, room, userId)
  }

  async devices(userId: string): Promise<Rogo.Device[]> {
    const decode = ownedBy(userId, (record) => decodeDevice(record, userId))
    return this.#list('devices', `/device/${pathSegment(userId)}`, decode, userId)
  }

  /**
   * Returns undefined for an unknown device. It does the same for another user's device, which the cloud would return.
   */
  async device(userId: string, uuid: string): Promise<Rogo.Device | undefined> {
    const { outcome, body } = await this.#read('device', `/device/${pathSegment(userId)}/${pathSegment(uuid)}`)
    if (outcome === 'not_found') await this.#ruleOutProxy(userId)
    const record = recordsIn(body).find((device) => device.uuid === uuid)
    if (!record) return undefined
    if (record.userId) return record.userId === userId ? decodeDevice(record, userId) : undefined
    // The record names no owner. So the device is the user's only if it is in the user's own list.
    return (await this.devices(userId)).find((device) => device.uuid === uuid)
  }

  /**
   * Changes a device's record. The cloud may ignore a field and still report success, so read the device afterwards.
   */
  async updateDevice(userId: string, uuid: string, changes: Rogo.DeviceChanges): Promise<void> {
    await this.#write('update_device', 'PATCH', `/device/${pathSegment(userId)}`, { ...changes, uuid }, userId)
  }

  async deleteDevice(userId: string, uuid: string): Promise<void> {
    await this.#write('delete_device', 'DELETE', `/device/${pathSegment(userId)}`, { uuid }, userId)
  }

  /** Returns undefined for a device that has never reported. */
  async deviceState(uuid: string): Promise<Rogo.DeviceState | undefined> {
    const answer = await this.#read('device_state', `/state/devId/${pathSegment(uuid)}`)
    if (answer.outcome === 'refused') throw new CloudError('refused', { status: answer.status })
    return decodeDeviceState(answer.body, uuid)
  }

  async locationStates(locationId: string): Promise<Rogo.DeviceState[]> {
    return this.#list('location_states', `/state/${pathSegment(locationId)}`, decodeState)
  }

  /** Sends a command. Success means only that the cloud passed it on, and not that the device obeyed. */
  async control(device: Rogo.Device, elementIds: readonly number[], command: readonly number[]): Promise<void> {
    const { eid, endpoint, partnerId, protocolCtl, rootUuid = device.uuid } = device
    const body = { eid, elementIds, command, endpoint, partnerId, rootUuid, protocolCtl }
    await this.#write('control', 'POST', '/control/device', body, device.userId)
  }

  /** The user's scenes, together with the app's schedules and automations. Their `type` tells them apart. */
  async scenes(userId: string): Promise<Rogo.Scene[]> {
    return this.#list('scenes', `/smart/${pathSegment(userId)}`, ownedBy(userId, decodeScene), userId)
  }

  /**
   * The commands of the user's scenes. None is dropped for its owner, because it would still run and might open a door.
   */
  async sceneCommands(userId: string): Promise<Rogo.SceneCommand[]> {
    return this.#list('scene_commands', `/smartcmd/${pathSegment(userId)}`, decodeSceneCommand, userId)
  }

  /** The times of the app's schedules. The records are checked for their owner, but not decoded. */
  async scheduleRecords(userId: string): Promise<Rogo.CloudRecord[]> {
    return this.#list('schedules', `/smartschedule/${pathSegment(userId)}`, ownedBy(userId, withoutSecrets), userId)
  }

  /** The triggers of the app's automations. The records are checked for their owner, but not decoded. */
  async triggerRecords(userId: string): Promise<Rogo.CloudRecord[]> {
    return this.#list('triggers', `/smarttrigger/${pathSegment(userId)}`, ownedBy(userId, withoutSecrets), userId)
  }

  async activateScene({ smid, locId }: Rogo.Scene): Promise<void> {
    if (smid === undefined || !locId) throw new CloudError('malformed')
    await this.#write('activate_scene', 'POST', '/smart/active', { smid, locId })
  }

  async thingStatuses(userId: string): Promise<Rogo.ThingStatus[]> {
    return this.#list('thing_statuses', `/thing-status/${pathSegment(userId)}`, ownedBy(userId, decodeThingStatus))
  }

  /**
   * Reads an answer with its secret fields, for `doctor` to check our assumptions. Never show this answer to anyone.
   */
  undecoded(operation: Operation, path: string): Promise<Answer> {
    return this.#read(operation, path)
  }

  #read(operation: Operation, path: string): Promise<Answer> {
    return this.send({ operation, kind: 'read', method: 'GET', path })
  }

  /**
   * After a 404, checks that the answer came from the cloud. A misconfigured proxy answers 404 to everything, so this
   * reads the user's profile and locations, and throws if both fail. Some users have no profile.
   */
  async #ruleOutProxy(userId: string): Promise<void> {
    for (const [operation, path] of RECORDS_OF_A_USER) {
      const { outcome } = await this.#read(operation, `${path}/${pathSegment(userId)}`)
      if (outcome === 'ok') return
    }
    throw new CloudError('wrong_address', { status: 404 })
  }

  async #list<T>(operation: Operation, path: string, decode: Decoder<T>, owner?: string): Promise<T[]> {
    const { outcome, status, body, large } = await this.#read(operation, path)
    if (outcome === 'refused') throw new CloudError('refused', { status })
    if (outcome === 'not_found' && owner) await this.#ruleOutProxy(owner)
    if (large) await large.turns.take()
    // A path has one decoder, so the records of a shared answer are of this type.
    const records = (large?.records as T[] | undefined) ?? recordsIn(body).flatMap((record) => decode(record) ?? [])
    if (large) large.records = records
    // An answer of unknown shape must not look like an empty home.
    if (records.length === 0 && isForeignShape(body)) throw new CloudError('malformed')
    return [...records]
  }

  async #write(
    operation: Operation,
    method: CloudRequest['method'],
    path: string,
    body: object,
    owner?: string,
  ): Promise<void> {
    const answer = await this.send({ operation, kind: 'write', method, path, body })
    if (answer.outcome === 'not_found' && owner) await this.#ruleOutProxy(owner)
    if (answer.outcome !== 'ok') throw new CloudError(answer.outcome, { status: answer.status })
    if (isRecord(answer.body) && answer.body.success === false) throw new CloudError('refused')
  }

  #signIn(operation: Operation, path: string, body: object): Promise<Answer> {
    return this.send({ operation, kind: 'sign-in', method: 'POST', path, body })
  }
}

/** Whether the cloud refused the credentials. A 400 or 403 in plain text more likely comes from a firewall. */
function refusesCredentials({ status, plainText }: Answer): boolean {
  return status === 401 || ((status === 400 || status === 403) && !plainText)
}

function ownedBy<T>(userId: string, decode: Decoder<T>): Decoder<T> {
  return (record) => (record.userId && record.userId !== userId ? undefined : decode(record))
}

function isForeignShape(body: unknown): boolean {
  if (!body || Array.isArray(body)) return false
  return !isRecord(body) || (Object.keys(body).length > 0 && !('uuid' in body))
}
