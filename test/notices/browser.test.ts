import t from 'tap'
import { accessibilityFaults, fillLogin, MARKUP, sees } from '../pages/visitor.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { eventually } from '../support/eventually.js'
import { needsOpenssl } from './push-service.js'
import { routineNotice, startNotices } from './rig.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

/** Chromium can subscribe only with Google's push service, so the loopback service's subscription stands in. */
const subscribeAs = ({ endpoint, ...keys }) => `
  const subscription = { endpoint: '${endpoint}', options: {}, toJSON: () => ({ keys: ${JSON.stringify(keys)} }) }
  PushManager.prototype.getSubscription = async () => (localStorage.serverKey ? subscription : null)
  PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
    localStorage.serverKey = btoa(String.fromCharCode(...applicationServerKey))
    return subscription
  }`

/** The headless shell cannot display a notification, so its worker keeps a list. A full Chromium has its own. */
const LIST_NOTIFICATIONS_IF_NEEDED = `
  if (Notification.permission !== 'granted') {
    const list = []
    registration.showNotification = async (title, options) => void list.push({ title, ...options, close() {} })
    registration.getNotifications = async () => list
  }`

t.test('the notices page, in a browser', { ...needsChromium, ...needsOpenssl }, async (t) => {
  const { service, gateway, newHousehold } = await startNotices(t)
  const browser = await launchBrowser(t)

  async function openNotices(t, { user }, options = {}, script = '') {
    const { page, problems } = await openPage(t, browser, { viewport: { width: 360, height: 740 }, ...options })
    await page.addInitScript(script)
    await page.goto(`${gateway.url}/account/notices`)
    await fillLogin(page, user)
    await page.keyboard.press('Enter')
    await page.locator('#phones').waitFor()
    return { page, problems }
  }

  await t.test('the button signs the phone up, and its service worker shows what is pushed', async (t) => {
    const [home, phone] = [await newHousehold(), service.newPhone()]
    const allowed = { permissions: ['notifications'] }
    const { page, problems } = await openNotices(t, home, allowed, subscribeAs(phone.subscription))
    await page.getByRole('button', { name: 'Sign this phone up' }).click()
    await sees(page, 'This one')
    t.notOk(await page.getByRole('button', { name: 'Sign this phone up' }).isVisible())

    await home.send(routineNotice(MARKUP, { devices: [home.device('Cảm biến cửa', { state: { contact: 'open' } })] }))
    const message = await phone.receives('Nhắc cửa')
    const serverKey = Buffer.from(await page.evaluate('localStorage.serverKey'), 'base64').toString('base64url')
    t.equal(phone.requests[0].vapid.publicKey, serverKey, 'it is signed with the key that the browser was given')

    const devtools = await page.context().newCDPSession(page)
    const registered = new Promise<any>((resolve) => devtools.on('ServiceWorker.workerRegistrationUpdated', resolve))
    await devtools.send('ServiceWorker.enable')
    const [{ registrationId }] = (await registered).registrations
    const push = (message) =>
      devtools.send('ServiceWorker.deliverPushMessage', {
        origin: gateway.url,
        registrationId,
        data: JSON.stringify(message),
      })
    const [worker] = page.context().serviceWorkers()
    await worker.evaluate(LIST_NOTIFICATIONS_IF_NEEDED)
    const shown = () =>
      worker.evaluate<any[]>(
        'registration.getNotifications().then((all) => all.map(({ title, body, tag }) => ({ title, body, tag })))',
      )

    await push({ ...message, url: `${gateway.url}/help` })
    const notification = await eventually('the notification', async () => (await shown())[0])
    t.same(notification, { title: 'Routine: Nhắc cửa', body: `${MARKUP}\nCảm biến cửa: open`, tag: message.id })

    // No test can tap the system's notification, so the worker is given the event of a tap.
    const opened = await worker.evaluate(`registration.getNotifications().then(([notification]) =>
      new Promise((resolve) => {
        clients.openWindow = resolve
        dispatchEvent(Object.assign(new Event('notificationclick'), { notification, waitUntil() {} }))
      }))`)
    t.equal(opened, `${gateway.url}/account/notices`, 'a tap opens our own page, whatever the message says')
    t.same(problems, [])
  })

  await t.test('a browser that cannot get notices is told why', async (t) => {
    const home = await newHousehold()
    const { page: withoutPush } = await openNotices(t, home, {}, 'delete window.PushManager')
    t.match(await withoutPush.getByRole('alert').innerText(), 'On an iPhone or iPad, follow the steps')
    t.notOk(await withoutPush.getByRole('button', { name: 'Sign this phone up' }).isVisible())

    const { page: refusing } = await openNotices(t, home, {}, 'Notification.requestPermission = async () => "denied"')
    await refusing.getByRole('button', { name: 'Sign this phone up' }).click()
    t.match(await refusing.getByRole('alert').innerText(), 'not allowed')
    t.notOk(await gateway.app.notices.hasPhone(home.owner))
  })

  for (const locale of ['en-US', 'vi-VN']) {
    await t.test(`in ${locale}, it fits a phone, passes axe in both themes and shows markup as text`, async (t) => {
      const home = await newHousehold()
      await home.addPhone()
      await home.settles((await home.send(routineNotice(`${MARKUP} ${'W'.repeat(150)}`))).id)
      const { page, problems } = await openNotices(t, home, { locale })
      t.match(await page.locator('.notice-list').innerText(), MARKUP)
      t.same(await accessibilityFaults(page), [])
      t.same(problems, [])
    })
  }
})
