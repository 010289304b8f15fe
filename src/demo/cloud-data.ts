import { DEMO_PASSWORD, type DemoAccount, type DemoOwner } from './accounts.js'
import type { DemoDevice } from './device.js'
import type { DemoLocation } from './location.js'
import { DemoUser } from './user.js'

/** All data of the simulated cloud. It is indexed, so a request takes the same time with any number of users. */
export class CloudData {
  readonly users = new Map<string, DemoUser>()
  readonly locations = new Map<string, DemoLocation>()
  readonly groupOwners = new Map<string, DemoOwner>()
  readonly devices = new Map<string, DemoDevice>()
  readonly devicesByAddress = new Map<string, DemoDevice>()

  /** Adds a user. By default they are in the project `demo`, and get a new email and the demo password. */
  addUser(account: Partial<DemoAccount> = {}): DemoUser {
    const { project = 'demo', email = `user-${this.users.size}@example.com`, password = DEMO_PASSWORD } = account
    const user = new DemoUser(this, { project, email: email.toLowerCase(), password })
    if (this.users.has(user.userId)) throw new Error(`${email} already has an account in ${project}`)
    this.users.set(user.userId, user)
    return user
  }

  register(device: DemoDevice): void {
    this.devices.set(device.uuid, device)
    this.devicesByAddress.set(device.address, device)
  }

  remove(device: DemoDevice): void {
    if (!this.devices.delete(device.uuid)) return
    this.devicesByAddress.delete(device.address)
    const { devices } = this.users.get(device.owner.userId)!
    devices.splice(devices.indexOf(device), 1)
  }
}
