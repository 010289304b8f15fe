import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { register, signIn } from '../support/sign-in.js'
import { startSlowGateway } from './slow-link.js'
import { fillLogin } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const gateway = await startSlowGateway(t)
const { url, cloud, app } = gateway
const clientId = (await register(gateway, { client_name: 'Butler' })).body.client_id

t.test('on a slow link, without JavaScript', needsChromium, async (t) => {
  const browser = await launchBrowser(t)

  async function atSignIn(t) {
    const { page } = await openPage(t, browser, { viewport: { width: 360, height: 740 }, javaScriptEnabled: false })
    const user = cloud.addUser()
    const connect = () =>
      signIn(gateway, { clientId, login: { email: user.email, password: user.password, allow_unlock: true } })
    await connect()
    await page.goto(`${url}/account`)
    await fillLogin(page, user)
    const button = (name) => page.getByRole('button', { name, exact: true })
    const text = () => page.locator('main').innerText()
    return { page, user, connect, button, text, connections: () => app.connections.list('demo', user.userId) }
  }

  async function signedIn(t) {
    const visit = await atSignIn(t)
    await visit.button('Sign in').click()
    await visit.button('Sign out').waitFor()
    return visit
  }

  for (const [moment, pattern] of Object.entries({ 'the form': /^POST/, 'its redirect': /^GET \/account/ })) {
    t.test(`a second tap after ${moment} reports no failure on Sign in, Disconnect or Sign out`, async (t) => {
      const { page, button, text } = await atSignIn(t)
      t.equal(await gateway.doubleTap(page, button('Sign in'), pattern), 2)
      t.match(await text(), 'Signed in as')
      t.equal(await page.getByRole('alert').count(), 0)

      t.equal(await gateway.doubleTap(page, button('Disconnect'), pattern), 2)
      t.match(await page.locator('.notice.good').innerText(), 'Disconnected')

      t.equal(await gateway.doubleTap(page, button('Sign out'), pattern), 2)
      t.notMatch(await text(), /Signed in as|expired/)
    })
  }

  t.test('a second tap on a button that cancels or runs does it once, and reports no failure', async (t) => {
    const { page, user, connect, button } = await signedIn(t)
    user.addLocation('Nhà').addRoom('Sân', [make.plug('Bơm'), make.fan('Quạt')])
    const { access_token } = await connect()
    const headers = { authorization: `Bearer ${access_token}`, 'content-type': 'application/json' }
    const call = (tool, args) =>
      fetch(`${url}/api/tools/${tool}`, { method: 'POST', headers, body: JSON.stringify(args) })
    await call('control_home', { devices: ['Bơm'], power: 'on', duration: '15m' })
    await call('save_routine', { name: 'Gió', steps: [{ devices: ['Quạt'], power: 'on' }] })
    await page.goto(`${url}/account/routines`)

    t.equal(await gateway.doubleTap(page, button('Remove the timer')), 2)
    t.match(await page.getByRole('alert').innerText(), 'Cancelled. The device stays as it is')
    t.equal(await gateway.doubleTap(page, button('Run now')), 2)
    t.match(await page.getByRole('alert').innerText(), 'The routine has run')
    t.equal(gateway.logs.filter(({ action }) => action === 'run_routine').length, 1)
    await page.getByText('Last runs, and delete').click()
    t.equal(await gateway.doubleTap(page, button('Delete this routine')), 2)
    t.match(await page.locator('.notice.good').innerText(), 'Deleted')
  })

  t.test('what “Disconnect all” says is said once', async (t) => {
    const { page, connect, button, text } = await signedIn(t)
    await button('Disconnect all').click()
    t.match(await page.getByRole('alert').innerText(), 'No assistant can reach')
    await connect()
    await page.reload()
    t.match(await text(), 'Can unlock doors')
    t.notMatch(await text(), 'No assistant can reach')
  })

  t.test('a wrong password is not sent again by Reload, and the form’s own address is a page', async (t) => {
    const { page, user, button } = await atSignIn(t)
    await page.getByLabel('Password').fill('wrong')
    await button('Sign in').click()
    t.match(await page.getByRole('alert').innerText(), 'password is wrong')
    t.equal(await page.getByLabel('Email').inputValue(), user.email)
    const before = gateway.requests.length
    await page.reload()
    t.notMatch(gateway.requests.slice(before).join(), 'POST')

    for (const path of ['sign-in', 'disconnect']) {
      await page.goto(`${url}/account/${path}`)
      t.equal(page.url(), `${url}/account`)
    }
    t.equal((await page.goto(`${url}/account/nothing`))!.status(), 404)
  })

  t.test('a choice that is saved after the sign-in has lapsed is still there after signing in again', async (t) => {
    const { page, user, button, connections } = await signedIn(t)
    await page.getByText('Change what it may do').click()
    await page.getByLabel('View only').check()
    await page.context().clearCookies()
    await button('Save').click()
    t.match(await page.getByRole('alert').innerText(), 'nothing was changed')
    await fillLogin(page, user)
    await button('Sign in').click()

    t.ok(await page.getByLabel('View only').isChecked())
    t.match(await connections(), [{ readOnly: false }], 'nothing is saved unasked')
    await button('Save').click()
    t.match(await page.locator('.notice.good').innerText(), 'Butler can only view')
    t.match(await connections(), [{ readOnly: true, allowUnlock: false }])
  })

  t.test('an old tab that is saved unchanged does not give back the right to unlock', async (t) => {
    const { page: old, button, text, connections } = await signedIn(t)
    const page = await old.context().newPage()
    await page.goto(`${url}/account`)
    await page.getByText('Change what it may do').click()
    await page.getByLabel('It cannot unlock').check()
    await page.getByRole('button', { name: 'Save' }).click()
    await page.getByRole('alert').waitFor()

    await old.getByText('Change what it may do').click()
    await button('Save').click()
    await old.getByRole('alert').waitFor()
    t.match(await text(), 'You changed nothing. Butler can control devices, but cannot unlock')
    t.match(await connections(), [{ allowUnlock: false }])
  })
})
