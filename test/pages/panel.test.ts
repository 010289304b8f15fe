import { createHash } from 'node:crypto'
import t from 'tap'
import { demoUsers } from '../../src/demo/accounts.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium } from '../support/browser.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { connect, generations } from '../support/mcp.js'
import { timeless } from '../tools/household.js'
import { accessibilityFaults, enterPlayground, sees } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const gateway = await startGateway(t, { env: { CONTROL_CONFIRM_TIMEOUT: '1500' } })
const { cloud } = gateway
const home = cloud.users.demo
const sent = () => cloud.commands.map(({ label, command }) => [label, command])

for (const generation of generations) {
  t.test(`show_panel names a self-contained page by its content, and gives the home (${generation})`, async (t) => {
    const client = await connect(t, gateway, { generation })
    const { _meta } = (await client.listTools()).tools.find(({ name }) => name === 'show_panel')
    t.equal(_meta['openai/outputTemplate'], _meta.ui.resourceUri)

    const [page] = (await client.readResource({ uri: _meta.ui.resourceUri })).contents
    t.equal(page.mimeType, 'text/html;profile=mcp-app')
    t.strictSame(page._meta.ui, { csp: { connectDomains: [], resourceDomains: [] }, prefersBorder: true })
    t.match(page.uri, createHash('sha256').update(page.text).digest('hex').slice(0, 16))

    const call = async (name) => (await client.callTool({ name, arguments: { room: 'Phòng bếp' } })).structuredContent
    t.match(await call('show_panel'), { total: 3 })
    t.strictSame(timeless(await call('show_panel')), timeless(await call('get_home')))
  })
}

t.test('in a host', needsChromium, async (t) => {
  const browser = await launchBrowser(t)
  const { page, problems, panel, card } = await enterPlayground(t, browser, gateway)
  t.beforeEach(() => cloud.clearLog())

  t.test('sensors show their readings', async (t) => {
    t.match(await card('Cảm biến nhiệt ẩm').innerText(), /28\.4°C · 71%\shumidity/)
    t.match(await card('Cảm biến cửa').innerText(), /Closed · battery\s8%\s+Low battery/)
  })

  t.test('a drag, or a run of key presses, sends one command', async (t) => {
    const lamp = card('Đèn trần')
    const slider = lamp.getByRole('slider')
    await slider.hover()
    const box = await slider.boundingBox()
    await page.mouse.down()
    await page.mouse.move(box.x + box.width + 20, box.y + box.height / 2, { steps: 50 })
    await page.mouse.up()
    await sees(lamp, 'On · 100%')
    t.same(sent(), [['Đèn trần', [28, 1000]]])

    // Sent from inside the page, so that a busy machine cannot put a pause between them.
    await slider.evaluate((input) => {
      for (let step = 0; step < 20; step++) {
        input.stepDown()
        for (const type of ['input', 'change']) input.dispatchEvent(new Event(type))
      }
    })
    await sees(lamp, 'On · 80%')
    t.same(sent().slice(1), [['Đèn trần', [28, 800]]])
  })

  t.test('colour, temperature, mode and curtains reach their devices', async (t) => {
    const ac = card('Điều hoà phòng khách')
    const steps = [
      [() => card('Đèn LED dây').getByRole('button', { name: 'Blue' }).click(), 'Đèn LED dây', 31, 2400],
      [() => card('Đèn bàn').getByRole('button', { name: 'Warm white' }).click(), 'Đèn bàn', 29, 2700],
      [() => ac.getByRole('button', { name: 'colder' }).press('Enter'), 'Điều hoà phòng khách', 20, 25],
      [() => ac.getByLabel('Mode').selectOption('dry'), 'Điều hoà phòng khách', 17, 2],
      [() => card('Rèm cửa').getByRole('button', { name: 'Close' }).click(), 'Rèm cửa', 2, 0],
    ] as const
    for (const [act, name, attribute, value] of steps) {
      await act()
      await eventually(name, () => home.device(name).get(attribute)[0] === value)
    }
    t.equal(sent().length, steps.length)
  })

  t.test('one gang of a switch moves alone', async (t) => {
    await card('Đèn hiên').getByRole('switch').press('Space')
    await sees(card('Đèn hiên'), 'Confirmed')
    t.match(cloud.commands, [{ elementIds: [1], command: [1, 1] }])
    t.same(home.device('Công tắc sân').get(1, 2), [0])
  })

  t.test('a device that does not follow is pending, then unconfirmed, and confirmed if it follows late', async (t) => {
    const lamp = card('Đèn bếp')
    home.device('Đèn bếp').stuck = true
    await lamp.getByRole('switch').click()
    await sees(lamp, 'Sending…')
    await sees(lamp, 'Not confirmed')
    t.equal(await lamp.getByRole('switch').isChecked(), true, 'back at the real state')

    home.device('Đèn bếp').set([1, 0])
    await panel.getByRole('button', { name: 'Refresh' }).click()
    await sees(lamp, /^Confirmed/)
    t.equal(await lamp.getByRole('switch').isChecked(), false)
  })

  t.test('the offline lamp is reported as offline', async (t) => {
    const lamp = card('Đèn vườn')
    t.match(await lamp.innerText(), 'Offline')
    await lamp.getByRole('switch').click()
    t.match(await lamp.getByRole('alert').innerText(), 'The device is offline')
    t.equal(await lamp.getByRole('switch').isChecked(), false)
  })

  t.test('an infrared command is sent, never confirmed', async (t) => {
    await card('Tivi').getByRole('button', { name: 'Turn off' }).click()
    await sees(card('Tivi'), /^Sent$/)
    t.same(sent(), [['Tivi', [82, 12]]])
  })

  t.test('when the cloud fails, a switch goes back and a stale page says so', async (t) => {
    const stop = cloud.fail('500')
    await card('Tủ lạnh').getByRole('switch').click()
    t.match(await card('Tủ lạnh').getByRole('alert').innerText(), /cloud/i)
    t.equal(await card('Tủ lạnh').getByRole('switch').isChecked(), true)
    await sees(panel, 'may be out of date')
    stop()
    await panel.getByRole('button', { name: 'Refresh' }).click()
    await panel.getByText('may be out of date').waitFor({ state: 'detached' })
  })

  t.test('a connection that may not unlock is told so, for locks, gates and scenes', async (t) => {
    await card('Khoá cửa chính').getByRole('button', { name: 'Unlock' }).click()
    await sees(card('Khoá cửa chính'), 'may not open doors')
    await card('Cổng').getByRole('button', { name: 'Open' }).click()
    await sees(card('Cổng'), 'may not open doors')
    await panel.getByRole('button', { name: 'Về nhà' }).click()
    await sees(panel.getByRole('region', { name: 'Scenes' }), 'may not open doors')
    t.same(cloud.writes, [])
  })

  t.test('a scene runs, and the cards follow', async (t) => {
    await panel.getByRole('button', { name: 'Xem phim' }).click()
    await sees(card('Đèn trần'), /^Off$/)
    t.equal(cloud.writes.length, 1)
  })

  t.test('with all of that on show it follows the theme, passes axe and fits a phone', async (t) => {
    await page.setViewportSize({ width: 360, height: 740 })
    t.same(await accessibilityFaults(page), [])
    t.same(problems, [])
  })

  t.test('all of that went through the host, with the tools that a model uses', async (t) => {
    const called = await page.locator('.log summary', { hasText: 'tools/call' }).locator('b').allInnerTexts()
    t.same([...new Set(called)].sort(), [
      'activate_scene',
      'control_home',
      'get_home',
      'list_scenes',
      'list_schedules',
      'show_panel',
    ])
    t.same(await page.frames()[1].evaluate('performance.getEntriesByType("resource").length'), 0)
  })

  t.test('a screen reader hears each control’s name and value', async (t) => {
    const heard = await card('Đèn bàn').ariaSnapshot()
    for (const part of ['switch "Đèn bàn" [checked]', 'slider "Brightness"', 'button "Warm white" [pressed]']) {
      t.match(heard, part)
    }
  })

  t.test('a lock or gate asks first, in the host’s language, and opens only after a yes', async (t) => {
    const { card } = await enterPlayground(t, browser, gateway, { tick: ['allow_unlock'], locale: 'vi-VN' })
    const lock = card('Khoá cửa chính')
    await lock.getByRole('button', { name: 'Mở khoá', exact: true }).click()
    await lock.getByRole('alertdialog').locator(':focus').press('Enter')
    await lock.getByRole('alertdialog').waitFor({ state: 'detached' })
    t.same(cloud.writes, [], 'the focused answer is no')

    await lock.locator(':focus').press('Enter')
    await lock.getByRole('button', { name: 'Có, mở khoá' }).click()
    await sees(lock, 'Đã mở khoá')
    t.same(sent(), [['Khoá cửa chính', [3, 1]]])

    const gate = card('Cổng')
    await gate.getByRole('button', { name: 'Mở', exact: true }).click()
    await gate.getByRole('alertdialog').press('Escape')
    await gate.getByRole('button', { name: 'Mở', exact: true }).click()
    await gate.getByRole('button', { name: 'Có, mở' }).click()
    await sees(gate, /Đang\smở/)
    t.same(sent().slice(1), [['Cổng', [2, 1]]])
  })

  t.test('a call that gets no answer is not called a failure', async (t) => {
    await page.route('**/mcp', (route) => route.abort())
    await card('Ổ cắm wifi').getByRole('switch').click()
    t.match(await card('Ổ cắm wifi').getByRole('alert').innerText(), 'may or may not have happened')
    t.equal(await card('Ổ cắm wifi').getByRole('switch').isChecked(), true)
    await panel.getByRole('button', { name: 'Xem phim' }).click()
    await sees(panel.getByRole('region', { name: 'Scenes' }), 'may or may not have happened')
    await page.close()
  })

  t.test('rooms of the same name in two homes stay apart', async (t) => {
    const { panel } = await enterPlayground(t, browser, gateway, { user: demoUsers.twoHomes })
    const office = panel.locator('section', { hasText: 'Phòng khách · Văn phòng' })
    await office.getByRole('switch').click()
    await sees(office, 'Confirmed')
    const lamps = cloud.users.twoHomes.devices.filter(({ record }) => record.label === 'Đèn trần')
    t.same(
      lamps.map((lamp) => lamp.get(1)),
      [[1], [0]],
    )
  })

  t.test('2,000 devices come a page at a time, and the last can be found by name', async (t) => {
    const user = cloud.addLargeHome(2000)
    const { page, panel, card, problems } = await enterPlayground(t, browser, gateway, { user })
    await panel.getByRole('button', { name: 'Next' }).click()
    await sees(panel, '61–120 of')
    await panel.locator('h1:focus').waitFor()
    t.equal(await panel.getByRole('group').count(), 60)

    await panel.getByRole('searchbox').fill('no such thing')
    await sees(panel, 'No device matches')
    const { label } = user.devices.at(-1).record
    await panel.getByRole('searchbox').fill(label)
    await card(label).first().waitFor()

    await page.getByRole('link', { name: 'Resources' }).click()
    await page.locator('.explorer > nav a', { hasText: label }).waitFor()
    t.same(problems, [])
  })
})
