import { DEMO_PASSWORD, type DemoAccount, type DemoOwner } from './accounts.js'
import type { DemoDevice } from './device.js'
import type { DemoLocation } from './location.js'
import { DemoUser } from './user.js'

/** Everything that the simulated cloud holds, indexed so that no request grows with the number of users. */
export class CloudData {
  readonly users = new Map<string, DemoUser>()
  readonly locations = new Map<string, DemoLocation>()
  readonly groupOwners = new Map<string, DemoOwner>()
  readonly devices = new Map<string, DemoDevice>()
  readonly devicesByAddress = new Map<string, DemoDevice>()

  /** By default in the project `demo`, with an unused email and the demo password. */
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
