import { bulb, doorSensor, gate, lock, plug, wallSwitch } from '../../src/demo/device-templates.js'
import { signInToAccount } from '../pages/householder.js'
import { eventually } from '../support/eventually.js'
import { startHomes } from '../tools/household.js'
import { startPushService } from './push-service.js'

export const routineNotice = (text = 'Cửa chưa đóng', more = {}) => ({
  kind: 'routine' as const,
  routine: { id: 'r1', name: 'Nhắc cửa' },
  text,
  ...more,
})

/** Signs a new phone up through the page's form, as its script does. `account` comes from `signInToAccount`. */
export async function signUpPhone(service, account) {
  const phone = service.newPhone()
  const { status } = await account.post('notices', phone.subscription)
  if (status !== 303) throw new Error(`The phone was refused: ${account.text}`)
  return phone
}

/** A gateway in this process that may push only to a loopback service. */
export async function startNotices(t, env = {}) {
  const service = await startPushService(t)
  const homes = await startHomes(t, { ...service.env, ...env })
  const { gateway, cloud } = homes
  const { notices } = gateway.app

  /** A new user with a few devices, who is signed in to the account pages. No assistant is connected yet. */
  async function newHousehold() {
    const user = cloud.addUser()
    const devices = [plug('Bơm'), bulb('Đèn'), lock('Khoá cửa'), gate('Cổng'), doorSensor('Cảm biến cửa', 80)]
    user.addLocation('Nhà').addRoom('Sân', [...devices, wallSwitch('Công tắc', ['Đèn hiên', 'Đèn kho'])])
    const owner = { projectId: user.project, userId: user.userId }
    const account = await signInToAccount(gateway, user)
    const deliveryOf = async (id) => (await notices.deliveries(owner)).get(id)
    return {
      user,
      owner,
      account,
      deliveryOf,
      addPhone: () => signUpPhone(service, account),
      connect: (options = {}) => homes.signIn(user, options),
      device: (name, more = {}) => ({ uuid: user.device(name).uuid, name, ...more }),
      send: (content: any = routineNotice(), onceKey?) => notices.send(owner, content, onceKey),
      list: () => notices.list(owner),
      settles: (id) =>
        eventually('the delivery to end', async () => {
          const delivery = await deliveryOf(id)
          return delivery !== 'queued' && delivery
        }),
    }
  }

  return { service, gateway, cloud, newHousehold }
}
