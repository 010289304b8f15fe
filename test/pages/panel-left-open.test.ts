import t from 'tap'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium } from '../support/browser.js'
import { startGateway } from '../support/gateway.js'
import { connect } from '../support/mcp.js'
import { enterPlayground, sees } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

t.test('a panel that is left open', needsChromium, async (t) => {
  const browser = await launchBrowser(t)
  const gateway = await startGateway(t, { env: { CONTROL_CONFIRM_TIMEOUT: '500' } })
  const { cloud } = gateway
  const home = cloud.users.demo
  const restoreScenes = cloud.fail('html', { path: /smart/ })
  const { page, panel, card, problems } = await enterPlayground(t, browser, gateway)
  const refresh = () => panel.getByRole('button', { name: 'Refresh' }).click()

  t.test('gets the scenes that it could not load at first', async (t) => {
    await sees(panel, 'Scenes could not be loaded')
    restoreScenes()
    await refresh()
    await panel.getByRole('button', { name: 'Xem phim' }).waitFor()
    t.equal(await panel.getByText('Scenes could not be loaded').count(), 0)
  })

  t.test('learns that a device went offline, and stops saying so when it is back', async (t) => {
    const lamp = card('Đèn cây')
    home.device('Đèn cây').connection = 'offline'
    await lamp.getByRole('switch').click()
    await sees(lamp, 'The device is offline')
    t.match(await lamp.innerText(), /Last seen: Off\s+Offline/)

    home.device('Đèn cây').connection = 'online'
    await refresh()
    await lamp.getByRole('alert').waitFor({ state: 'detached' })
    t.notMatch(await lamp.innerText(), /offline/i)
  })

  t.test('takes a new language and new colours from its host', async (t) => {
    const params = { locale: 'vi-VN', styles: { variables: { '--color-background-primary': 'rgb(250, 249, 245)' } } }
    const notice = { jsonrpc: '2.0', method: 'ui/notifications/host-context-changed', params }
    await page.evaluate((notice) => frames[0].postMessage(notice, '*'), notice)
    await panel.getByRole('heading', { name: 'Nhà của bạn' }).waitFor()
    t.equal(await page.frames()[1].evaluate('getComputedStyle(document.body).backgroundColor'), 'rgb(250, 249, 245)')
    t.same(problems, [])
    await page.close()
  })

  t.test('goes back to the first page when its own page is gone', async (t) => {
    const user = cloud.addLargeHome(61)
    const { panel } = await enterPlayground(t, browser, gateway, { user })
    await panel.getByRole('button', { name: 'Next' }).click()
    await sees(panel, '61–61 of 61')
    const client = await connect(t, gateway, { email: user.email, password: user.password })
    await client.callTool({ name: 'delete_device', arguments: { uuid: user.devices[0].uuid } })
    await panel.getByRole('button', { name: 'Refresh' }).click()
    await sees(panel, '60 devices')
    t.equal(await panel.getByRole('group').count(), 60)
  })

  t.test('shows a change made by hand, rests when nobody uses it, and wakes at a touch', async (t) => {
    const { page, panel, card } = await enterPlayground(t, browser, gateway, { fakeClock: true })
    await sees(panel, 'as of')
    home.device('Đèn cây').set([1, 1])
    await page.clock.fastForward('00:31')
    await sees(card('Đèn cây'), /^On/)

    home.device('Đèn cây').set([1, 0])
    await page.clock.fastForward('11:00')
    // A read would be under way by now, or over.
    t.equal(await panel.getByRole('button', { name: 'Refresh' }).getAttribute('aria-busy'), 'false')
    t.equal(await card('Đèn cây').getByRole('switch').isChecked(), true)

    await sees(panel, 'Paused')
    t.match(await card('Đèn cây').innerText(), 'Last seen: On')

    await card('Đèn cây').hover()
    await sees(card('Đèn cây'), /^Off/)
    t.equal(await panel.getByText('Paused').count(), 0)
  })
})
