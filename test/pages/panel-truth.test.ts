import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import * as make from '../../src/demo/device-templates.js'
import { startTimedHomes } from '../schedules/household.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium } from '../support/browser.js'
import { eventually } from '../support/eventually.js'
import { accessibilityFaults, enterPlayground, sees } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const PROXY_PAGE = { status: 502, contentType: 'text/html', body: '<html><h1>502 Bad Gateway</h1>nginx</html>' }

t.test('the panel does not mislead', needsChromium, async (t) => {
  const browser = await launchBrowser(t)
  const { gateway, cloud, moveIn } = await startTimedHomes(t, { CONTROL_CONFIRM_TIMEOUT: '1500' })
  const { user, house, control, choose } = await moveIn({
    'Phòng bếp': [make.lamp('Đèn trần', { on: true }), make.plug('Nồi cơm')],
    Sân: [make.colorLamp('Đèn màu', { on: true }), make.plug('Bơm'), make.gate('Cổng'), make.plug('Bếp nướng')],
  })
  house.addScene('Về nhà', [
    [user.device('Cổng'), [2, 1]],
    [user.device('Nồi cơm'), [1, 1]],
  ])
  const { page, panel, card, problems } = await enterPlayground(t, browser, gateway, { user, fakeClock: true })
  const refresh = () => panel.getByRole('button', { name: 'Refresh' }).click()
  const idle = () => panel.locator('[aria-label=Refresh][aria-busy=false]').waitFor()

  t.test('if the first of two quick changes fails, the card says which, and never "Confirmed"', async (t) => {
    const lamp = card('Đèn trần')
    cloud.fail('429', { path: '/control', times: 1 })
    // A slow link holds the first command back until the second has been asked for.
    let release
    await page.route('**/mcp', async (route) => {
      if (!release && route.request().postData().includes('"brightness"')) await new Promise((go) => (release = go))
      await sleep(100)
      await route.continue()
    })
    await lamp.getByRole('slider').fill('30')
    await eventually('the first command', () => release)
    await lamp.getByRole('button', { name: 'Cool white' }).click()
    release()
    await lamp.locator('[aria-label="Cool white"][aria-pressed=true]').waitFor()
    await lamp.getByText('Sending…').waitFor({ state: 'detached' })
    await page.unrouteAll({ behavior: 'wait' })

    t.same(user.device('Đèn trần').get(29), [6500])
    t.match(await lamp.getByRole('alert').innerText(), /^Brightness: /)
    t.notMatch(await lamp.innerText(), /Confirmed|30%/)
  })

  t.test('an error goes after a good read: at once on Refresh, and otherwise once it could be read', async (t) => {
    await refresh()
    await card('Đèn trần').getByRole('alert').waitFor({ state: 'detached' })

    cloud.fail('429', { path: '/control', times: 1 })
    await card('Nồi cơm').getByRole('switch').click()
    await card('Nồi cơm').getByRole('alert').waitFor()
    await page.clock.fastForward(3100)
    await idle()
    t.equal(await card('Nồi cơm').getByRole('alert').count(), 1, 'the read just after a command leaves it')
    await page.clock.fastForward('00:36')
    await card('Nồi cơm').getByRole('alert').waitFor({ state: 'detached' })
  })

  t.test('a colour lamp shows its colour, until it shines white', async (t) => {
    const lamp = card('Đèn màu')
    await lamp.getByRole('button', { name: 'Blue' }).click()
    await sees(lamp, /^On · \d+% · blue$/)
    t.equal(await lamp.getByRole('button', { name: 'Blue' }).getAttribute('aria-pressed'), 'true')
    t.match(await lamp.locator('.colour-dot').getAttribute('style'), 'rgb(0, 0, 255)')

    await control({ devices: ['Đèn màu'], color: 'tím' })
    await refresh()
    await sees(lamp, /· purple$/)
    await lamp.getByRole('button', { name: 'Warm white' }).click()
    await sees(lamp, /^On · \d+%$/)
    t.equal(await lamp.locator('.colour-dot').count(), 0)
  })

  t.test('a search finds a room’s devices by the room’s name', async (t) => {
    const found = async (words, count) => {
      await panel.getByRole('searchbox').fill(words)
      await sees(panel, new RegExp(`^${count} devices? ·`))
      return (await panel.locator('h3').allInnerTexts()).sort()
    }
    t.same(await found('bếp', 3), ['Bếp nướng', 'Nồi cơm', 'Đèn trần'])
    t.same(await found('phong bep', 2), ['Nồi cơm', 'Đèn trần'])
    await found('', 6)
  })

  t.test('a paused panel says so, and shows no timer that has passed', async (t) => {
    await control({ devices: ['Bơm'], power: 'on', duration: '15m' })
    await refresh()
    await sees(card('Bơm'), /^Off .*at/)
    await page.mouse.move(0, 0)
    await page.clock.fastForward('16:00')
    await sees(panel, 'Paused')
    t.match(await card('Bơm').innerText(), 'Last seen: On')
    t.equal(await card('Bơm').locator('.timer').count(), 0)
    t.same(await accessibilityFaults(page), [])
    t.same(problems, [])
    await page.close()
  })

  t.test('a scene that will be refused is not asked about, and one that may run is', async (t) => {
    const { page, panel } = await enterPlayground(t, browser, gateway, { user, tick: ['allow_unlock'] })
    const scenes = panel.getByRole('region', { name: 'Scenes' })
    await choose('Nồi cơm', { access: 'view' })
    await scenes.getByRole('button', { name: 'Về nhà' }).click()
    await sees(scenes, 'a device that you keep from assistants')
    t.equal(await panel.getByRole('alertdialog').count(), 0)

    await choose('Nồi cơm', {})
    await scenes.getByRole('button', { name: 'Về nhà' }).click()
    await scenes.getByRole('alertdialog').waitFor()
    t.equal(user.device('Cổng').get(2)[0], 0, 'the check opened nothing')
    await scenes.getByRole('button', { name: 'Yes, run it' }).click()
    await eventually('the gate', () => user.device('Cổng').get(2)[0] === 1)
    await page.close()
  })

  t.test('a view-only connection has no controls, and an outage is one sentence in its language', async (t) => {
    const { page, panel, card } = await enterPlayground(t, browser, gateway, {
      user,
      tick: ['read_only'],
      locale: 'vi-VN',
    })
    await sees(panel, 'Kết nối này chỉ được xem')
    t.match(await card('Đèn trần').innerText(), /Đang\sbật/)
    t.equal(await panel.locator('.device :is(button, input, select), .scenes button:visible').count(), 0)

    const rpcError = {
      jsonrpc: '2.0',
      id: null,
      error: { code: -32000, message: 'No', data: { error: 'store_unavailable' } },
    }
    const answerWith = (handle) => async () => (await page.route('**/mcp', handle), () => page.unrouteAll())
    const outages = [
      [answerWith((route) => route.abort()), 'Hiện không kết nối được với máy chủ, hãy thử lại sau giây lát.'],
      [
        answerWith((route) => route.fulfill(PROXY_PAGE)),
        'Hiện không kết nối được với máy chủ, hãy thử lại sau giây lát.',
      ],
      [
        answerWith((route) => route.fulfill({ status: 503, json: rpcError })),
        'Máy chủ đang gặp sự cố, hãy thử lại sau giây lát.',
      ],
      [() => cloud.fail('html'), 'Máy chủ nhà thông minh đang không phản hồi, hãy thử lại sau giây lát.'],
    ] as const
    for (const [begin, sentence] of outages) {
      const end = await begin()
      await panel.getByRole('button', { name: 'Làm mới' }).click()
      t.equal(await panel.getByRole('alert').innerText(), `Không làm mới được nên thông tin có thể đã cũ. ${sentence}`)
      await end()
      await panel.getByRole('button', { name: 'Làm mới' }).click()
      await panel.getByRole('alert').waitFor({ state: 'detached' })
    }
    await page.close()
  })

  t.test('the filter offers every room in order, however many, and also when opened on one room', async (t) => {
    const user = cloud.addUser()
    const house = user.addLocation('Nhà khách')
    const names = Array.from({ length: 210 }, (_, index) => `Phòng ${index + 1}`)
    const rooms = names.toReversed().map((name) => house.addRoom(name, [make.bulb(`Đèn ${name.slice(6)}`)]))
    const { page, panel, card } = await enterPlayground(t, browser, gateway, { user })
    const offered = async () => {
      await panel.locator('option').nth(210).waitFor({ state: 'attached' })
      return panel.getByLabel('Room', { exact: true }).locator('option').allInnerTexts()
    }
    t.same(await offered(), ['All rooms', ...names])
    await panel.getByLabel('Room', { exact: true }).selectOption('Phòng 3')
    await sees(panel, '1 device ·')
    t.equal(await card('Đèn 3').count(), 1)

    await page.goto(`${gateway.url}/playground#group:${rooms[0].uuid}`)
    await page.locator('.item-part h2').waitFor()
    t.same(await offered(), ['All rooms', ...names])
  })
})
