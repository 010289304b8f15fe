import type { DemoProject } from './accounts.js'
import type { DemoDevice } from './device.js'
import { userIdOf } from './ids.js'
import type { Quirks } from './quirks.js'
import { json, list, missing, type Reply } from './replies.js'
import type { DemoUser } from './user.js'
import type { CloudData } from './cloud-data.js'

type Row = Record<string, unknown>

/** The endpoints that only read. As in Rogo's cloud, a key can read the records of every user in its project. */
export class Reads {
  constructor(
    private readonly cloudData: CloudData,
    private readonly quirks: Quirks,
  ) {}

  /** Undefined for a route that does not exist. */
  answer(project: DemoProject, [kind = '', first = '', second]: string[], query = ''): Reply | undefined {
    if (kind === 'state') return this.#state(project, first, second)
    const user = this.cloudData.users.get(first)
    const known = user?.project === project
    if (kind === 'user') return known ? json(user.record) : missing(this.quirks)
    const rowsOf = collections.get(kind)
    if (!rowsOf) return undefined
    if (second !== undefined) {
      const owner = this.quirks.readsLimitedToUser ? user : (this.#ownerOf(second) ?? user)
      const row = owner?.project === project && rowsOf(owner, this.quirks).find(({ uuid }) => uuid === second)
      return row ? json(row) : missing(this.quirks)
    }
    if (!known) return missing(this.quirks)
    const rows = rowsOf(user, this.quirks)
    const locationId = new URLSearchParams(query).get('locationId')
    return list(locationId ? rows.filter((row) => row.locationId === locationId) : rows, this.quirks)
  }

  findUserId(project: DemoProject, { data }: Row): Reply {
    const user = this.cloudData.users.get(userIdOf(project, String(data).toLowerCase()))
    return user ? json({ userId: user.userId }, 201) : missing(this.quirks)
  }

  #ownerOf(uuid: string): DemoUser | undefined {
    const { devices, locations, groupOwners, users } = this.cloudData
    const owner = (devices.get(uuid) ?? locations.get(uuid))?.owner ?? groupOwners.get(uuid)
    return owner && users.get(owner.userId)
  }

  #state(project: DemoProject, first: string, second: string | undefined): Reply {
    if (first === 'devId') return this.#oneState(project, this.cloudData.devices.get(second ?? ''))
    const location = this.cloudData.locations.get(first)
    if (location?.owner.project !== project) return missing(this.quirks)
    if (second === undefined) {
      const reported = location.devices.filter(({ state }) => state)
      const states = reported.map((device) => stateRecord(device, false))
      return list(states, this.quirks)
    }
    const device = location.devices.find(({ record }) => record.mac === second)
    return this.#oneState(project, device)
  }

  #oneState(project: DemoProject, device: DemoDevice | undefined): Reply {
    if (!device?.state || device.owner.project !== project) return missing(this.quirks)
    const record = stateRecord(device, this.quirks.stateWithoutDeviceLevel)
    return json(this.quirks.stateAsList ? [record] : record)
  }
}

const collections = new Map<string, (user: DemoUser, quirks: Quirks) => Row[]>([
  ['location', ({ locations }) => locations.map(({ record }) => record)],
  ['group', ({ groups }) => groups],
  ['device', ({ devices }) => devices.map(({ record }) => record)],
  ['smart', ({ locations }) => locations.flatMap(({ scenes }) => scenes.map(({ record }) => record))],
  ['smartcmd', ({ locations }) => locations.flatMap(({ scenes }) => scenes.flatMap(({ commands }) => commands))],
  ['smartschedule', ({ locations }) => locations.flatMap(({ scenes }) => scenes.flatMap(({ schedules }) => schedules))],
  ['smarttrigger', ({ locations }) => locations.flatMap(({ scenes }) => scenes.flatMap(({ triggers }) => triggers))],
  ['thing-status', thingStatuses],
])

function stateRecord({ uuid, record, state, updatedAt }: DemoDevice, bare: boolean): Row {
  const { mac, locationId: loc } = record
  return { mac, loc, devId: uuid, from: uuid, state: bare ? state : { [uuid]: state }, updatedAt, uuid: `${mac}${mac}` }
}

/**
 * The connection status of each device. A device behind a hub has no connection, and is listed only while it is
 * offline.
 */
function thingStatuses({ userId, devices }: DemoUser, quirks: Quirks): Row[] {
  const listed = devices.filter(({ connection, record }) => {
    return connection === 'offline' || (connection === 'online' && !record.rootUuid)
  })
  const things = listed.map(({ record, connection }) => {
    return { userId, thingId: record[quirks.thingId].toUpperCase(), status: connection === 'online' ? 1 : 255 }
  })
  return [{ userId, thingId: '1000000001', type: 'MOBILE_IOS', status: 255 }, ...things]
}
