import { DEMO_PASSWORD, type DemoAccount } from './accounts.js'
import { ac, climateSensor, colorLamp, curtain, fan, lamp, plug, type DeviceTemplate } from './device-templates.js'
import { deviceUuidOf } from './device.js'
import { userIdOf } from './ids.js'
import type { DemoUser } from './user.js'
import type { CloudData } from './cloud-data.js'

const ROOM_KIT: ((number: number) => DeviceTemplate)[] = [
  (number) => lamp(`Đèn trần ${number}`, { on: true }),
  (number) => lamp(`Đèn bàn ${number}`),
  (number) => lamp(`Đèn tường ${number}`),
  (number) => colorLamp(`Đèn ngủ ${number}`),
  (number) => colorLamp(`Đèn LED dây ${number}`, { on: true }),
  (number) => fan(`Quạt trần ${number}`),
  (number) => ac(`Điều hoà ${number}`),
  (number) => curtain(`Rèm cửa ${number}`),
  (number) => plug(`Ổ cắm ${number}`, { on: true }),
  (number) => climateSensor(`Cảm biến nhiệt ẩm ${number}`, 27.5, 68),
]

/** A guest house with ten devices in each of "Phòng 1", "Phòng 2" and so on. No label is used twice. */
export function addLargeHome(cloudData: CloudData, devices: number, account?: Partial<DemoAccount>): DemoUser {
  const user = cloudData.addUser(account)
  const house = user.addLocation('Nhà khách')
  for (let number = 1; user.devices.length < devices; number++) {
    const templates = ROOM_KIT.slice(0, devices - user.devices.length).map((make) => make(number))
    house.addRoom(`Phòng ${number}`, templates)
  }
  return user
}

/**
 * The login and ids of one user of `addCrowd`, counted from 0. Another process can compute them without the simulator.
 */
export function crowdMember(index: number): DemoAccount & { userId: string; deviceUuid: string } {
  const email = `crowd-${index}@example.com`
  const userId = userIdOf('demo', email)
  return { project: 'demo', email, password: DEMO_PASSWORD, userId, deviceUuid: deviceUuidOf(userId, 0) }
}

/** Adds users who have one lamp each. */
export function addCrowd(cloudData: CloudData, size: number): DemoUser[] {
  const template = lamp('Đèn trần', { on: true })
  return Array.from({ length: size }, (_, index) => {
    const user = cloudData.addUser(crowdMember(index))
    user.addLocation().addDevice(template)
    return user
  })
}
