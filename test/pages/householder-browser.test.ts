import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { startTimedHomes } from '../schedules/household.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { authorization, register } from '../support/sign-in.js'
import { accessibilityFaults, fillLogin, MARKUP } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const { gateway, moveIn, connectTo, cloud } = await startTimedHomes(t)
const phone = { viewport: { width: 360, height: 740 } }

async function signInAt(page, path, user) {
  await page.goto(gateway.url + path)
  await fillLogin(page, user)
  await page.keyboard.press('Enter')
  await page.locator('.account-tabs').waitFor()
}

t.test('in a browser', needsChromium, async (t) => {
  const browser = await launchBrowser(t)

  t.test('without JavaScript, a householder gets from the login page to making a relay a door', async (t) => {
    const { page: login } = await openPage(t, browser, { ...phone, javaScriptEnabled: false })
    const redirect_uri = `${gateway.url}/health`
    const { client_id } = (await register(gateway, { redirect_uris: [redirect_uri] })).body
    await login.goto(authorization(gateway, { client_id, redirect_uri }).url)
    t.equal(await login.getByRole('link', { name: 'How does this work' }).getAttribute('href'), `${gateway.url}/help`)
    const [page] = await Promise.all([
      login.context().waitForEvent('page'),
      login.getByRole('link', { name: 'which devices' }).click(),
    ])
    await fillLogin(page, { ...cloud.users.demo, password: 'wrong' })
    await page.keyboard.press('Enter')
    await page.getByRole('alert').waitFor()
    await fillLogin(page)
    await page.keyboard.press('Enter')

    const relay = page.locator('details', { hasText: 'Relay 2' })
    await relay.locator('summary').click()
    await relay.getByLabel('What is it?').selectOption('door')
    await relay.getByLabel('Other names').fill('1, 2, 3, 4, 5, gara')
    await relay.getByLabel('Only when named').check()
    await relay.getByRole('button', { name: 'Save' }).click()
    t.match(await relay.getByRole('alert').innerText(), 'at most 5')
    await relay.locator('[name=names]:focus').fill('gara')
    await page.keyboard.press('Enter')

    const { y } = (await page.getByRole('status').boundingBox())!
    t.ok(y > 100 && y < phone.viewport.height - 50, 'the notice and its device are in sight')
    t.match(await relay.innerText(), /Only when named.*Door or gate, as you chose.*gara/s)
    t.match(await (await connectTo(cloud.users.demo)).refused({ devices: ['gara'], power: 'on' }), 'allow_unlock')

    await page.getByLabel('Try a name').fill('gara')
    await page.keyboard.press('Enter')
    t.match(await page.locator('.tried').innerText(), /Relay 2.*A door/s)
  })

  t.test('without JavaScript, an older tab that saves a name leaves the device hidden', async (t) => {
    const { user, call } = await moveIn({ Sân: [make.plug('Bơm'), make.lamp('Đèn')] })
    const { page: older } = await openPage(t, browser, { ...phone, javaScriptEnabled: false })
    await signInAt(older, '/account/devices', user)
    const newer = await older.context().newPage()
    await newer.goto(older.url())
    async function change(page, fill) {
      const pump = page.locator('details', { hasText: 'Bơm' })
      await pump.locator('summary').click()
      await fill(pump)
      await pump.getByRole('button', { name: 'Save' }).click()
      await page.getByRole('status').waitFor()
      return pump.innerText()
    }
    await change(newer, (form) => form.getByLabel('Hidden').check())
    t.match(await change(older, (form) => form.getByLabel('Other names').fill('máy tưới')), /Hidden.*máy tưới/s)
    t.notMatch(JSON.stringify(await call('get_home')), 'Bơm')
  })

  const { user, control, call } = await moveIn({
    [MARKUP]: [make.lamp(MARKUP), make.wallSwitch('W'.repeat(80), ['', 'Bơm']), make.gate('Cổng')],
  })
  await control({ devices: ['Bơm', MARKUP], power: 'on', duration: '15m' })
  await call('save_routine', { name: MARKUP, at: '+10m', steps: [{ devices: [MARKUP], power: 'off' }] })

  for (const locale of ['en-US', 'vi-VN']) {
    t.test(`in ${locale}, the pages fit a phone, pass axe in both themes and show names as text`, async (t) => {
      const { page, problems } = await openPage(t, browser, { ...phone, locale })
      await signInAt(page, '/account', user)
      t.same(await accessibilityFaults(page), [])
      for (const path of ['routines', 'activity']) {
        await page.goto(`${gateway.url}/account/${path}`)
        await page.evaluate(`document.querySelectorAll('details').forEach((one) => (one.open = true))`)
        t.match(await page.locator('main').innerText(), MARKUP)
        t.same(await accessibilityFaults(page), [], path)
      }
      await page.goto(`${gateway.url}/account/homes`)
      t.same(await accessibilityFaults(page), [])

      await page.goto(
        `${gateway.url}/account/devices?q=img&try=${encodeURIComponent(MARKUP)}&saved=${user.device('Cổng').uuid}`,
      )
      for (const summary of await page.locator('summary').all()) await summary.click()
      t.match(await page.locator('.tried li').innerText(), MARKUP)
      t.same(await accessibilityFaults(page), [])

      await page.goto(`${gateway.url}/help`)
      t.same(await accessibilityFaults(page), [])
      t.same(problems, [])

      await page.goto(`${gateway.url}/account/devices`)
      await page.locator('summary').last().click()
      await page.locator('[name=names]').last().fill('?')
      await page.keyboard.press('Enter')
      await page.getByRole('alert').waitFor()
      t.same(await accessibilityFaults(page), [])
    })
  }
})
