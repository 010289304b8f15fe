import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { startTimedHomes } from '../schedules/household.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium } from '../support/browser.js'
import { eventually } from '../support/eventually.js'
import { accessibilityFaults, enterPlayground, sees } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const DAY_MS = 86_400_000
const clockOf = (iso) => iso.slice(11, 16)
const timersOn = (card) => card.locator('.timer').allInnerTexts()

async function cancelOn(card, name = /^Cancel timer/) {
  await card.getByRole('button', { name }).click()
  await card.getByRole('button', { name: 'Yes, cancel' }).click()
}

t.test('timers on a panel', needsChromium, async (t) => {
  const browser = await launchBrowser(t)
  const { gateway, moveIn } = await startTimedHomes(t)
  const { user, call, control, pending, sentTo, choose } = await moveIn({
    Sân: [
      make.wallSwitch('Công tắc', ['Đèn hiên', 'Bơm']),
      make.wallSwitch('Công tắc đôi', ['', '']),
      make.lamp('Đèn vườn', { on: true }),
      make.bulb('Đèn cổng'),
      make.fan('Quạt'),
      make.motionSensor('Cảm biến'),
    ],
  })
  const { now } = await call('get_home')
  const dateIn = (days) => new Date(Date.parse(now.slice(0, 10)) + days * DAY_MS)
  const on = (days, time) => `${dateIn(days).toISOString().slice(0, 10)} ${time}`

  const pump = await control({ devices: ['Bơm'], power: 'on', duration: '15m' })
  await control({ devices: ['Đèn vườn'], brightness: 30, duration: '2h' })
  await control({ devices: ['Đèn hiên', 'Đèn cổng'], power: 'on', at: on(1, '18:30'), duration: '2h30m' })
  await control({ devices: ['Đèn hiên'], power: 'off', at: on(3, '00:05') })
  await control({ devices: ['Quạt'], power: 'on', whenDevice: 'Cảm biến', when: 'motion=true' })
  await control({ devices: [`${user.device('Công tắc đôi').uuid}:2`], power: 'off', at: on(1, '07:00') })
  // The pump's end falls on the next day if this runs just before midnight.
  const pumpOff = new RegExp(`^Off (tomorrow )?at ${clockOf(pump.schedule.endsAt)}$`)

  const visit = { user, timezoneId: 'Pacific/Honolulu', fakeClock: true }
  const { page, panel, card, problems } = await enterPlayground(t, browser, gateway, visit)
  const refresh = () => panel.getByRole('button', { name: 'Refresh' }).click()
  const callsOf = (tool) => page.locator('.log summary', { hasText: tool }).count()

  t.test('each card has its own, in the home’s time and with the day, wherever the browser is', async (t) => {
    await sees(card('Bơm'), pumpOff)
    const day = dateIn(3).toLocaleDateString('en', {
      timeZone: 'UTC',
      weekday: 'short',
      month: 'short',
      day: 'numeric',
    })
    t.match(await timersOn(card('Đèn hiên')), [
      'On tomorrow at 18:30, for 2 hr 30 min',
      new RegExp(`^Off at 00:05 on ${day}(, \\d{4})?$`),
    ])
    t.match(await timersOn(card('Đèn vườn')), [/^Changes back .*at \d\d:\d\d$/])
    t.same(await timersOn(card('Quạt')), ['On when a condition is met'])
    t.same(await timersOn(card('Công tắc đôi')), ['Off tomorrow at 07:00, only gang 2'])
    t.same(await timersOn(card('Cảm biến')), [])
  })

  t.test('a view-only connection sees them, in its language, and cannot cancel', async (t) => {
    const { card } = await enterPlayground(t, browser, gateway, { user, tick: ['read_only'], locale: 'vi-VN' })
    await sees(card('Đèn cổng'), 'Bật lúc 18:30 ngày mai, trong 2 giờ 30 phút')
    t.equal(await card('Đèn cổng').locator('.timer button').count(), 0)
  })

  t.test('cancelling takes one device out of one schedule', async (t) => {
    await cancelOn(card('Đèn hiên'), /^Cancel timer: On/)
    await sees(card('Đèn hiên'), /^Timer cancelled\.$/)
    t.match(await timersOn(card('Đèn hiên')), { length: 1, 0: /^Off/ })
    t.same(await timersOn(card('Đèn cổng')), ['On tomorrow at 18:30, for 2 hr 30 min'])
    t.same((await pending()).find(({ runsAt }) => runsAt?.includes('T18:30')).devices, [user.device('Đèn cổng').uuid])
    t.equal(await card('Đèn hiên').locator(':focus').innerText(), 'Timer cancelled.')
  })

  t.test('cancelling a running duration says, before and after, that the device stays as it is', async (t) => {
    await card('Bơm').getByRole('button', { name: 'Cancel timer' }).click()
    t.match(await card('Bơm').getByRole('alertdialog').innerText(), '“Bơm” will stay as it is now')
    await page.setViewportSize({ width: 360, height: 740 })
    t.same(await accessibilityFaults(page), [])
    await card('Bơm').getByRole('button', { name: 'Keep it' }).click()
    t.equal(await callsOf('cancel_schedule'), 1)

    await cancelOn(card('Bơm'))
    await sees(card('Bơm'), 'The device stays as it is')
    t.same(await timersOn(card('Bơm')), [])
    t.same(sentTo('Công tắc'), [[1, 1]])
  })

  t.test('a timer that was cancelled elsewhere is not claimed', async (t) => {
    await call('cancel_schedule', { device: 'Quạt' })
    await cancelOn(card('Quạt'))
    await sees(card('Quạt'), 'had already run, or been cancelled')
    t.same(await timersOn(card('Quạt')), [])
  })

  t.test('a view-only device shows its timer and no button', async (t) => {
    await choose('Đèn vườn', { access: 'view' })
    await refresh()
    await sees(card('Đèn vườn'), 'View only')
    t.equal((await timersOn(card('Đèn vườn'))).length, 1)
    t.equal(await card('Đèn vườn').getByRole('button').count(), 0)
    t.same(problems, [])
  })

  t.test('a poll lists schedules only when the list is old, or a step has come due', async (t) => {
    await control({ devices: ['Quạt'], power: 'on', at: '+1h' })
    const [polls, lists] = [await callsOf('get_home'), await callsOf('list_schedules')]
    await page.clock.fastForward('00:36')
    await eventually('a poll', async () => (await callsOf('get_home')) > polls)
    t.equal(await callsOf('list_schedules'), lists)
    await page.clock.fastForward('01:30')
    await sees(card('Quạt'), /^On .*at/)

    await control({ devices: ['Bơm'], power: 'on', duration: '25s' })
    await refresh()
    await sees(card('Bơm'), /^Off .*at/)
    await call('cancel_schedule', { device: 'Bơm' })
    await page.clock.fastForward('00:36')
    await card('Bơm').locator('.timer').waitFor({ state: 'detached' })
  })

  t.test('a card promises nothing for a paused trigger, and cannot cancel a saved routine', async (t) => {
    const { user, call, control } = await moveIn({
      Sân: [make.lamp('Đèn'), make.fan('Quạt'), make.plug('Bơm'), make.motionSensor('Cảm biến')],
    })
    const trigger = await control({ devices: ['Quạt'], power: 'on', whenDevice: 'Cảm biến', when: 'motion=true' })
    await call('update_schedule', { id: trigger.schedule.id, paused: true })
    await call('save_routine', { name: 'Tưới', steps: [{ devices: ['Bơm'], power: 'on', duration: '15m' }] })
    const steps = [
      { devices: ['Đèn'], power: 'on' },
      { at: '+1h', devices: ['Đèn'], brightness: 20 },
      { at: '+2h', devices: ['Đèn'], power: 'off' },
    ]
    await call('save_routine', { name: 'Tối', steps })
    await call('activate_scene', { scene: 'Tối' })
    const { page, panel, card } = await enterPlayground(t, browser, gateway, { user })
    await sees(card('Đèn'), /^Next step .*at \d\d:\d\d, routine “Tối”$/)
    t.same([await timersOn(card('Quạt')), await timersOn(card('Bơm'))], [[], []])

    await panel.getByRole('button', { name: 'Tưới' }).click()
    await sees(card('Bơm'), /^Off .*at \d\d:\d\d, routine “Tưới”$/)
    t.equal(await panel.locator('.timer button').count(), 0)
    await page.close()
  })

  t.test('a list too long for one answer is said to be incomplete', async (t) => {
    const lamps = Array.from({ length: 50 }, (_, index) => make.bulb(`Đèn ${index}`))
    const { user, control } = await moveIn({ Kho: lamps })
    for (let hours = 1; hours <= 16; hours++) await control({ room: 'Kho', power: 'on', at: `+${hours}h` })
    const { page, panel } = await enterPlayground(t, browser, gateway, { user })
    t.match(await panel.getByText('more timers than the cards show').innerText(), 'account page')
    await page.close()
  })

  t.test('without an answer about timers, it says so and the switches still work', async (t) => {
    await page.route('**/mcp', (route) =>
      /_schedule/.test(route.request().postData() ?? '') ? route.abort() : route.continue(),
    )
    await cancelOn(card('Đèn cổng'))
    await sees(card('Đèn cổng'), 'may or may not be cancelled')
    await sees(panel, 'Timers could not be loaded')
    t.equal(await panel.locator('.timer').count(), 0)
    await card('Đèn cổng').getByRole('switch').click()
    await sees(card('Đèn cổng'), 'Confirmed')

    await page.unroute('**/mcp')
    await refresh()
    await sees(card('Đèn cổng'), 'On tomorrow')
  })
})
