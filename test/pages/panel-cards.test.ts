import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium } from '../support/browser.js'
import { eventually } from '../support/eventually.js'
import { startTimedHomes } from '../schedules/household.js'
import { accessibilityFaults, enterPlayground, MARKUP, sees } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const DAY_MS = 86_400_000

t.test('a panel’s cards', needsChromium, async (t) => {
  const { gateway, cloud, moveIn } = await startTimedHomes(t)
  const { user, choose, sentTo } = await moveIn({
    'Phòng khách': [
      make.fan('Quạt trần'),
      make.device('Quạt đứng', 18, [
        [1, 1],
        [17, 1],
        [19, 255],
      ]),
      make.ac('Điều hoà'),
      make.curtain('Rèm', { open: true }),
      make.device('Rèm cũ', 5, [[2, 1]]),
      make.device('Cổng', 100, [[2, 0, 0]]),
      make.climateSensor('Nhiệt kế', 28.4, 71),
      make.lamp('Đèn thờ', { on: true }),
      make.bulb('Đèn bể cá'),
      make.motionSensor('Cảm biến giường'),
    ],
  })
  const { page, panel, card, problems } = await enterPlayground(t, await launchBrowser(t), gateway, { user })
  const refresh = () => panel.getByRole('button', { name: 'Refresh' }).click()
  await sees(panel, 'as of')

  t.test('a speed starts a fan, and leaves an air conditioner off', async (t) => {
    await card('Quạt trần').getByLabel('Fan speed').selectOption('high')
    await sees(card('Quạt trần'), /On · high\sspeed/)
    await card('Điều hoà').getByLabel('Fan speed').selectOption('low')
    await sees(card('Điều hoà'), 'Confirmed')
    t.same(sentTo('Quạt trần'), [
      [1, 1],
      [19, 3],
    ])
    t.same(sentTo('Điều hoà'), [[19, 1]])
  })

  t.test('a fan has no mode, and a speed of its own is not passed off as one of ours', async (t) => {
    t.same(await card('Quạt đứng').locator('option:checked').allInnerTexts(), ['Fan speed'])
    t.equal(await card('Quạt đứng').locator('.summary').innerText(), 'On')
  })

  t.test('a curtain goes to a position, and Stop replaces one that is not yet sent', async (t) => {
    await card('Rèm').getByRole('slider').fill('40')
    await sees(card('Rèm'), /^40%\sopen$/)
    await card('Rèm').evaluate((card) => {
      const slider = card.querySelector('input')
      slider.value = 90
      slider.dispatchEvent(new Event('change'))
      card.querySelectorAll('button')[1].click()
    })
    await eventually('the stop', () => sentTo('Rèm').length === 2)
    t.same(sentTo('Rèm'), [
      [2, 3, 40],
      [2, 2],
    ])
  })

  t.test('a door, and a curtain that reports no position, have buttons and no slider', async (t) => {
    for (const name of ['Cổng', 'Rèm cũ']) {
      t.equal(await card(name).getByRole('button').count(), 3)
      t.equal(await card(name).getByRole('slider').count(), 0)
    }
  })

  t.test('an old reading says how old it is', async (t) => {
    t.notMatch(await card('Nhiệt kế').innerText(), 'Last report')
    user.device('Nhiệt kế').updatedAt = new Date(Date.now() - 3.5 * DAY_MS).toISOString()
    await refresh()
    await sees(card('Nhiệt kế'), 'Last report 3 days ago')
  })

  t.test('the householder’s choices show at the next refresh', async (t) => {
    await choose('Đèn thờ', { access: 'view' })
    await choose('Đèn bể cá', { access: 'named', names: ['đèn cá', MARKUP] })
    await choose('Cảm biến giường', { access: 'hidden' })
    await refresh()
    await card('Cảm biến giường').waitFor({ state: 'detached' })
    t.notMatch(await panel.locator('main').innerHTML(), 'giường')
    t.match(await card('Đèn thờ').innerText(), /On · 80%\s+View only, as you chose/)
    t.equal(await card('Đèn thờ').locator('button, input, select').count(), 0)

    t.match(await card('Đèn bể cá').innerText(), `Also called đèn cá, ${MARKUP}`)
    await card('Đèn bể cá').getByRole('switch').click()
    await sees(card('Đèn bể cá'), 'Confirmed')
    await page.setViewportSize({ width: 360, height: 740 })
    t.same(await accessibilityFaults(page), [])
  })

  t.test('when states cannot be read, it says so and no card shows one', async (t) => {
    const restore = cloud.fail('500', { path: /state/ })
    await refresh()
    await sees(panel, 'could not be read just now')
    t.equal(await panel.getByRole('switch').count(), 0)
    t.equal(await panel.getByText(/^No reading$/).count(), 9)
    restore()
    await refresh()
    await panel.getByText('could not be read just now').waitFor({ state: 'detached' })
    t.same(problems, [])
  })
})
