import t from 'tap'
import { DAY, HOUR } from '../../src/base/time-words.js'
import { demoLogin } from '../../src/demo/accounts.js'
import { bulb, climateSensor, doorSensor } from '../../src/demo/device-templates.js'
import { signInToAccount, visitAccount } from '../pages/householder.js'
import { accessibilityFaults, fillLogin, MARKUP } from '../pages/visitor.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { controlClock } from '../support/clock.js'
import { startGateway } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'
import { householdOf, moveIn, OFF, ON, startWithoutJobs } from './household.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const gateway = await startWithoutJobs(t, { HISTORY_INTERVAL: `${HOUR}` })

t.test('the page says what will be kept, switches history on, and switches it off', async (t) => {
  const home = moveIn(t, gateway, { Bếp: [bulb('Đèn')] })
  const account = await home.account()
  t.match(await account.open('/history'), /What will be kept.*when you are at home.*read every hour.*30 days/)
  t.match(await account.open('/history', 'vi'), /Những gì sẽ được lưu.*Cứ 1 giờ/)

  await account.post('history', { location: home.house.uuid, record: 'on' })
  t.match(account.text, /History is on.*Bếp.*Đèn not seen on/)
  const { id } = await home.recording()
  await account.post('history', { location: home.house.uuid, record: 'on' })
  t.equal((await home.recording()).id, id, 'a second tap keeps what was recorded')

  await account.post('history', { location: home.house.uuid, record: 'off' })
  t.match(account.text, 'is erased')
  t.equal(await home.recording(), undefined)
})

t.test('only its own householder can switch a home on, and not their assistant', async (t) => {
  const [home, neighbour] = [moveIn(t, gateway, { Bếp: [bulb('Đèn')] }), moveIn(t, gateway, { Kho: [bulb('Đèn kho')] })]
  await neighbour.switchOn()
  const account = await home.account()
  const form = { location: home.house.uuid, record: 'on' }
  const cases = [
    [{ location: neighbour.house.uuid }, 404],
    [{ location: neighbour.house.uuid, record: 'off' }, 404],
    [{ location: '' }, 404],
    [{ record: 'yes' }, 400],
    [{ form_token: 'stale' }, 403],
  ] as const
  for (const [changes, status] of cases)
    t.equal((await account.post('history', { ...form, ...changes })).status, status)
  await (await visitAccount(gateway.url)).post('history', form)
  const headers = { authorization: `Bearer ${await tokenFor(gateway, { email: home.user.email })}` }
  await fetch(`${gateway.url}/account/history`, { method: 'POST', headers, body: new URLSearchParams(form) })
  t.same([await home.recording(), Boolean(await neighbour.recording())], [undefined, true])
  t.notMatch(await account.open(`/history?location=${neighbour.house.uuid}`), 'Đèn kho')
})

t.test('while the cloud is away, history can still be switched off', async (t) => {
  const home = moveIn(t, gateway, { Bếp: [bulb('Đèn')] })
  await home.switchOn()
  const account = await home.account()
  t.teardown(gateway.cloud.fail('html'))
  t.match(await account.open('/history'), /cannot be reached.*Switch off and erase/)
  await account.post('history', { location: home.house.uuid, record: 'off' })
  t.equal(await home.recording(), undefined)
})

t.test('the demo home starts with a week that is marked as simulated', async (t) => {
  const demo = await startGateway(t, { demo: true })
  const account = await signInToAccount(demo, { ...demoLogin, project: '' })
  t.match(await account.open('/history?range=week'), /Simulated.*was made up.*Temperature.*Đèn trần on \d+\sh/)
  const { ask } = await householdOf(t, demo, demo.cloud.users.demo).assistant({ project: undefined })
  t.match(await ask({ device: 'Cảm biến cửa', since: '6d' }), { simulated: true, note: /is simulated/, gapCount: 1 })

  await account.post('history', { location: demo.cloud.users.demo.locations[0].uuid, record: 'off' })
  await demo.app.close()
  const again = await startGateway(t, { demo: true, env: { DATA_DIR: demo.env.DATA_DIR } })
  t.equal(await householdOf(t, again, again.cloud.users.demo).recording(), undefined, 'once off, it stays off')
})

t.test('a recorded day', async (t) => {
  const clock = controlClock(t)
  const midnight = Math.ceil((Date.now() + 7 * HOUR) / DAY) * DAY - 7 * HOUR
  clock.set(midnight)
  const home = moveIn(t, gateway, {
    [MARKUP]: [bulb(MARKUP), climateSensor('Nhiệt kế', 20, 70), doorSensor('Cửa', 80)],
  })
  await home.switchOn()
  // The lamp is on from 06:00 to 09:00, and nothing is read between 12:00 and 18:00.
  for (let hour = 1; hour <= 25; hour++) {
    if (hour > 12 && hour < 18) continue
    clock.set(midnight + hour * HOUR)
    home.user.device(MARKUP).set(hour >= 6 && hour < 9 ? ON : OFF)
    home.user.device('Nhiệt kế').set([50, 200 + 5 * hour, 70])
    await home.handOver(midnight + hour * HOUR)
  }

  await t.test('is drawn to scale, with its gap as a gap', async (t) => {
    const account = await home.account()
    t.match(await account.open('/history?back=1'), /Yesterday.*20–31\.5\s°C.*on 3\sh.*Cửa not seen open/)
    const { html } = account.page
    const figure = (reading) => new RegExp(`<figure class="${reading}">.*?</figure>`, 's').exec(html)![0]
    t.match(figure('power'), 'd="M25 0h12.5v100h-12.5z"')
    for (const reading of ['power', 'temperatureC']) t.match(figure(reading), /class="gap"[^>]* x="50%" width="25%"/)
    t.match(figure('temperatureC'), /class="mean" d="M0,[^M]*[C,L]50,[\d.]+M75,[^M]*"/, 'the line stops, and goes on')
  })

  await t.test('has a table with a row for each hour or day', async (t) => {
    const account = await home.account()
    const rowsOf = async (query) => (await account.open(`/history?${query}`), account.page.html.split('scope="row"'))
    t.equal((await rowsOf('back=1')).length - 1, 24)
    t.match(account.text, /07:00 23\.5\s°C 70% 1\sh 0\smin 08:00/)
    t.match(account.text, '14:00 unknown unknown unknown unknown 15:00')
    t.equal((await rowsOf('range=week')).length - 1, 7)
    t.match(account.text, /3\sh; unknown for 6\sh/)
    t.equal((await rowsOf('range=month')).length - 1, 30)
    for (const query of ['range=year', 'back=-1', 'back=x&page=99'])
      t.match(await account.open(`/history?${query}`), /Today.*Nhiệt kế/, query)
    t.match(await account.open('/history?back=9999'), /Temperature Nhiệt kế unknown.*Cửa unknown/)
  })

  await t.test('fits a phone, passes axe in both themes and shows names as text', needsChromium, async (t) => {
    const browser = await launchBrowser(t)
    for (const [locale, query] of Object.entries({ 'en-US': 'back=1', 'vi-VN': 'range=month' })) {
      const { page, problems } = await openPage(t, browser, { viewport: { width: 360, height: 740 }, locale })
      await page.goto(`${gateway.url}/account/history?${query}`)
      await fillLogin(page, home.user)
      await page.keyboard.press('Enter')
      t.equal(await page.locator('.history-room h2').innerText(), MARKUP)
      for (const summary of await page.locator('.history summary').all()) await summary.click()
      t.same(await accessibilityFaults(page), [])
      t.same(problems, [])
    }
  })
})
