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

/** Has the form of a user id, and belongs to nobody. */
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

  /** Undefined when refused. The cloud refuses a wrong key like a wrong password: `acceptsKey` tells them apart. */
  async login(email: string, password: string): Promise<Rogo.SignIn | undefined> {
    const { outcome, body } = await this.#signIn('login', '/authen/login', { email, password })
    return outcome === 'ok' ? decodeSignIn(body) : undefined
  }

  /**
   * Undefined when the token or the key is refused, as for `login`. Throws for a refusal that may be a proxy's. Keep the
   * refresh token that comes back: it may be a new one.
   */
  async refresh(refreshToken: string): Promise<Rogo.SignIn | undefined> {
    const body = { grant_type: 'refresh_token', refresh_token: refreshToken }
    const answer = await this.#signIn('refresh', '/authen/token/accesstoken', body)
    if (answer.outcome === 'ok') return decodeSignIn(answer.body, refreshToken)
    if (refusesCredentials(answer)) return undefined
    throw new CloudError(answer.status === 404 ? 'wrong_address' : 'refused', { status: answer.status })
  }

  /** Throws when the cloud is down, or refuses to read a real user, since that says nothing of the key. */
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

  /** Undefined for an unknown email. What the cloud answers then is not published. */
  async findUserId(email: string): Promise<string | undefined> {
    // A sign-in's kind, because reads are shared by their path alone.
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

  /** Nothing says that the cloud refuses a second room of the same label, so look for one first. */
  async createRoom(userId: string, locationId: string, label: string): Promise<void> {
    const room = { label, locationId, desc: '', type: ROOM_TYPE }
    await this.#write('create_group', 'POST', `/group/${pathSegment(userId)}`, room, userId)
  }

  async devices(userId: string): Promise<Rogo.Device[]> {
    const decode = ownedBy(userId, (record) => decodeDevice(record, userId))
    return this.#list('devices', `/device/${pathSegment(userId)}`, decode, userId)
  }

  /** Undefined also for another user's device, which the cloud would hand over. */
  async device(userId: string, uuid: string): Promise<Rogo.Device | undefined> {
    const { outcome, body } = await this.#read('device', `/device/${pathSegment(userId)}/${pathSegment(uuid)}`)
    if (outcome === 'not_found') await this.#ruleOutProxy(userId)
    const record = recordsIn(body).find((device) => device.uuid === uuid)
    if (!record) return undefined
    if (record.userId) return record.userId === userId ? decodeDevice(record, userId) : undefined
    // The record names no owner, so only the user's own list can vouch for it.
    return (await this.devices(userId)).find((device) => device.uuid === uuid)
  }

  /** The cloud may ignore a field and still report success: read the device back. */
  async updateDevice(userId: string, uuid: string, changes: Rogo.DeviceChanges): Promise<void> {
    await this.#write('update_device', 'PATCH', `/device/${pathSegment(userId)}`, { ...changes, uuid }, userId)
  }

  async deleteDevice(userId: string, uuid: string): Promise<void> {
    await this.#write('delete_device', 'DELETE', `/device/${pathSegment(userId)}`, { uuid }, userId)
  }

  /** Undefined for a device that never reported. */
  async deviceState(uuid: string): Promise<Rogo.DeviceState | undefined> {
    const answer = await this.#read('device_state', `/state/devId/${pathSegment(uuid)}`)
    if (answer.outcome === 'refused') throw new CloudError('refused', { status: answer.status })
    return decodeDeviceState(answer.body, uuid)
  }

  async locationStates(locationId: string): Promise<Rogo.DeviceState[]> {
    return this.#list('location_states', `/state/${pathSegment(locationId)}`, decodeState)
  }

  /** Success means only that the cloud published the command. */
  async control(device: Rogo.Device, elementIds: readonly number[], command: readonly number[]): Promise<void> {
    const { eid, endpoint, partnerId, protocolCtl, rootUuid = device.uuid } = device
    const body = { eid, elementIds, command, endpoint, partnerId, rootUuid, protocolCtl }
    await this.#write('control', 'POST', '/control/device', body, device.userId)
  }

  /** Schedules and automations too: see `type`. */
  async scenes(userId: string): Promise<Rogo.Scene[]> {
    return this.#list('scenes', `/smart/${pathSegment(userId)}`, ownedBy(userId, decodeScene), userId)
  }

  /** Not filtered by owner: a command that is left out would still run, and might open a door. */
  async sceneCommands(userId: string): Promise<Rogo.SceneCommand[]> {
    return this.#list('scene_commands', `/smartcmd/${pathSegment(userId)}`, decodeSceneCommand, userId)
  }

  /** When the smarts that are schedules run. Only their owner is checked. */
  async scheduleRecords(userId: string): Promise<Rogo.CloudRecord[]> {
    return this.#list('schedules', `/smartschedule/${pathSegment(userId)}`, ownedBy(userId, withoutSecrets), userId)
  }

  /** What sets off the smarts that are automations. Only their owner is checked. */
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

  /** An answer as it came, secrets included: for checking our assumptions, and never for showing. */
  undecoded(operation: Operation, path: string): Promise<Answer> {
    return this.#read(operation, path)
  }

  #read(operation: Operation, path: string): Promise<Answer> {
    return this.send({ operation, kind: 'read', method: 'GET', path })
  }

  /** A proxy's 404 can look like the cloud's, but it gives no other answer either. Not every user has a profile. */
  async #ruleOutProxy(userId: string): Promise<void> {
    for (const [operation, path] of RECORDS_OF_A_USER) {
      const { outcome } = await this.#read(operation, `${path}/${pathSegment(userId)}`)
      if (outcome === 'ok') return
    }
    throw new CloudError('wrong_address', { status: 404 })
  }

  async #list<T>(operation: Operation, path: string, decode: Decoder<T>, owner?: string): Promise<T[]> {
    const { outcome, status, body } = await this.#read(operation, path)
    if (outcome === 'refused') throw new CloudError('refused', { status })
    if (outcome === 'not_found' && owner) await this.#ruleOutProxy(owner)
    const records = recordsIn(body).flatMap((record) => decode(record) ?? [])
    // Something that is no list, no record and not empty must not pass for an empty home.
    if (records.length === 0 && isForeignShape(body)) throw new CloudError('malformed')
    return records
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

/** A 401 is about credentials, whatever its body. A 400 or 403 in plain text is more likely a firewall's. */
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
