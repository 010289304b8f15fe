import type { DemoAccount, DemoProject } from './accounts.js'
import type { DemoDevice } from './device.js'
import { stableId, userIdOf } from './ids.js'
import { DemoLocation, type CloudIndex, type NamedRecord } from './location.js'

/** A household account. Tests may set `disabled`, and `password`, which voids the user's refresh tokens. */
export class DemoUser implements DemoAccount {
  readonly project: DemoProject
  readonly email: string
  readonly userId: string
  readonly locations: DemoLocation[] = []
  readonly devices: DemoDevice[] = []
  password: string
  disabled = false
  devicesEverAdded = 0

  constructor(
    readonly cloudData: CloudIndex,
    { project, email, password }: DemoAccount,
  ) {
    this.project = project
    this.email = email
    this.password = password
    this.userId = userIdOf(project, email)
  }

  get record(): Record<string, unknown> {
    const { userId, email } = this
    const code = `user-code-${stableId(userId, 'code')}`
    return {
      uuid: stableId(userId),
      userId,
      email,
      code,
      userMode: Number(this.disabled),
      endpoint: 'rogo-demo',
      utc: 7,
    }
  }

  get groups(): NamedRecord[] {
    return this.locations.flatMap(({ groups }) => groups)
  }

  addLocation(label = 'Nhà', desc = 'House'): DemoLocation {
    const location = new DemoLocation(this, label, desc)
    this.locations.push(location)
    this.cloudData.locations.set(location.uuid, location)
    return location
  }

  /** The one device with this exact label, in this room if the label is used twice. */
  device(label: string, room?: string): DemoDevice {
    const groupId = room === undefined ? undefined : this.room(room).uuid
    const named = this.devices.filter(({ record }) => record.label === label)
    return only(label, groupId ? named.filter(({ record }) => record.groupId === groupId) : named)
  }

  /** The one room or tag with this exact label. */
  room(label: string): NamedRecord {
    const named = this.groups.filter((group) => group.label === label)
    return only(label, named)
  }
}

function only<T>(label: string, matches: T[]): T {
  const [match] = matches
  if (match === undefined || matches.length > 1) throw new Error(`"${label}" has ${matches.length} matches, not one`)
  return match
}
