import { exec } from 'node:child_process'
import { promisify } from 'node:util'
import t from 'tap'
import { lamp, lock } from '../../src/demo/device-templates.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { startGateway } from '../support/gateway.js'
import { connect } from '../support/mcp.js'
import { findProgram, needs } from '../support/prerequisites.js'
import { accessibilityFaults, enterPlayground, fillLogin, MARKUP } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

t.test('the playground', needsChromium, async (t) => {
  const browser = await launchBrowser(t)
  const gateway = await startGateway(t, { options: { prefix: '/home' } })
  const { cloud } = gateway

  const open = async (page, place, title) => {
    await page.evaluate((place) => (location.hash = place), place)
    await page.locator('.runner code', { hasText: title }).first().waitFor()
  }
  const answer = async (page) => JSON.parse(await page.locator('.runner .code').innerText())

  t.test('a newcomer goes from the landing page through sign-in to switching a lamp', async (t) => {
    const demo = await startGateway(t, { demo: true })
    const { page, problems } = await openPage(t, browser)
    const hosts = new Set()
    page.on('request', (request) => hosts.add(new URL(request.url()).origin))
    await page.goto(demo.url)
    const [email, password] = await page.locator('.demo-login code').allInnerTexts()
    await page.getByRole('link', { name: 'Open the playground' }).click()
    await page.getByRole('button', { name: 'Sign in' }).waitFor()
    t.same(await accessibilityFaults(page), [])
    await page.getByRole('button', { name: 'Sign in' }).click()
    await page.getByLabel('Email').fill(email)
    await page.getByLabel('Password').fill(password)
    await page.keyboard.press('Enter')

    const card = page.frameLocator('iframe').getByRole('group', { name: 'Đèn cây' })
    await card.getByRole('switch').click()
    await card.getByText('On · 20%').waitFor()
    t.same(demo.cloud.users.demo.device('Đèn cây').get(1), [1])
    t.equal(page.url(), `${demo.url}/playground`, 'no code stays in the address')
    t.equal(await page.frames()[1].evaluate('origin'), 'null', 'the frame cannot read the page’s tokens')
    t.same([...hosts], [demo.url], 'nothing comes from another host')
    t.same(problems, [])
  })

  t.test('forms and the log', async (t) => {
    const { page, problems } = await enterPlayground(t, browser, gateway, {
      permissions: ['clipboard-read', 'clipboard-write'],
    })
    const run = () => page.locator('.runner .primary').click()

    t.test('a tool runs from its form, with typed arguments and progress', async (t) => {
      await page.getByRole('link', { name: 'Tools' }).click()
      await page.getByRole('link', { name: 'control_home' }).click()
      await page.locator('[name=devices]').fill('Đèn bàn\nĐèn vườn')
      await page.locator('[name=brightness]').fill('35')
      await run()
      await page.locator('progress[value][max="2"]').waitFor()
      t.match((await answer(page)).results, [
        { name: 'Đèn bàn', status: 'confirmed' },
        { name: 'Đèn vườn', status: 'offline' },
      ])
      t.same(cloud.users.demo.device('Đèn bàn').get(28), [350])

      const logged = page.locator('.log li', { hasText: 'control_home' })
      await logged.locator('summary', { hasText: /\d+ ms/ }).click()
      const { params } = JSON.parse(await logged.locator('.code').first().innerText())
      t.strictSame(params.arguments, { devices: ['Đèn bàn', 'Đèn vườn'], brightness: 35 })
      t.same(await accessibilityFaults(page), [])
    })

    t.test('every tool has a form with a field for each argument', async (t) => {
      const { tools } = await (await connect(t, gateway)).listTools()
      t.equal(await page.locator('.explorer > nav a').count(), tools.length)
      for (const { name, inputSchema } of tools) {
        await open(page, `tools/${name}`, new RegExp(`^${name}$`))
        t.same(await page.locator('.fields label code').allInnerTexts(), Object.keys(inputSchema.properties), name)
      }
    })

    t.test('a schedule is made, listed and cancelled from the forms', async (t) => {
      await open(page, 'tools/control_home', 'control_home')
      await page.locator('[name=devices]').fill('Quạt trần phòng ngủ')
      await page.locator('[name=fanSpeed]').selectOption('low')
      for (const [name, value] of Object.entries({ at: '21:30', duration: '15m', repeat: 'mon,thu' }))
        await page.locator(`[name=${name}]`).fill(value)
      await run()
      const { schedule } = await answer(page)
      t.match(schedule, { runsAt: 'T21:30', endsAt: 'T21:45' })

      await open(page, 'tools/list_schedules', 'list_schedules')
      await run()
      t.match(await answer(page), { schedules: [schedule], fromApp: [{ name: 'Tưới cây buổi sáng' }] })

      await open(page, 'tools/cancel_schedule', 'cancel_schedule')
      await page.locator('[name=id]').fill(schedule.id)
      await run()
      await page.getByRole('button', { name: 'Yes, run it' }).click()
      t.match(await answer(page), { cancelled: [{ id: schedule.id }] })
    })

    t.test('a destructive tool runs only after a yes', async (t) => {
      cloud.clearLog()
      await open(page, 'tools/delete_device', 'delete_device')
      await page.locator('[name=uuid]').fill(cloud.users.demo.device('Tủ lạnh').uuid)
      await page.keyboard.press('Enter')
      await page.getByRole('alertdialog').getByRole('button', { name: 'Cancel' }).click()
      t.equal(await page.locator('.log li', { hasText: 'delete_device' }).count(), 0)
      t.same(cloud.writes, [])

      await run()
      await page.getByRole('button', { name: 'Yes, run it' }).click()
      t.match(await answer(page), { deleted: true })
    })

    t.test('a copied curl command repeats the request', needs('curl', findProgram('curl')), async (t) => {
      await open(page, 'tools/get_home', 'get_home')
      await page.locator('[name=name]').fill("Bà's $lamp")
      await run()
      t.match(await page.locator('.runner .code').innerText(), 'not found')
      const logged = page.locator('.log li', { hasText: 'get_home' }).first()
      await logged.locator('summary', { hasText: 'Error' }).click()
      await logged.getByRole('button', { name: 'Copy as curl' }).click()
      await logged.getByText('Copied').waitFor()
      const command = await page.evaluate('navigator.clipboard.readText()')
      t.match((await promisify(exec)(`${command} --noproxy '*'`)).stdout, /Bà's \$lamp.*not found/)
    })

    t.test('a slow call can be stopped', async (t) => {
      t.teardown(cloud.fail('hang'))
      await run()
      await page.getByRole('button', { name: 'Stop' }).click()
      await page.getByText('Stopped waiting').waitFor()
      t.equal(await page.locator('progress').count(), 0)
    })

    t.test('resources and prompts have forms too', async (t) => {
      const { uuid } = cloud.users.demo.device('Đèn cây')
      await open(page, 'resources/iot://device/{uuid}', '{uuid}')
      await page.locator('[name=uuid]').fill(uuid)
      await run()
      t.match(await answer(page), { uuid, label: 'Đèn cây' })

      await open(page, 'prompts/troubleshoot_device', 'troubleshoot_device')
      await page.locator('[name=device]').fill('Đèn vườn')
      await run()
      t.match(await page.locator('.runner .code').first().innerText(), 'Đèn vườn')
      await page.setViewportSize({ width: 360, height: 740 })
      t.same(await accessibilityFaults(page), [])
      t.same(problems, [])
    })
  })

  t.test('a search result’s URL opens that item, across sign-in, and its name is text everywhere', async (t) => {
    const user = cloud.addUser()
    const location = user.addLocation(MARKUP)
    const room = location.addRoom(MARKUP, [lamp(MARKUP), lock(`Khoá ${MARKUP}`)])
    location.addScene(MARKUP, [[user.device(MARKUP), [1, 1]]])
    const tag = location.addTag(`Tag ${MARKUP}`, [user.device(MARKUP)])
    const client = await connect(t, gateway, { email: user.email, password: user.password })
    const { results } = (await client.callTool({ name: 'search', arguments: { query: MARKUP } })).structuredContent
    const urlOf = ({ uuid }) => results.find(({ id }) => id.endsWith(uuid)).url

    const fragment = urlOf(user.device(MARKUP)).replace(`${gateway.url}/playground`, '')
    const { page, panel, card, problems } = await enterPlayground(t, browser, gateway, { user, fragment })
    const markupElements = async () => (await page.locator('img').count()) + (await panel.locator('img').count())
    for (const [item, kind, count] of [
      [user.device(MARKUP), 'Device', '1 device'],
      [room, 'Room or group', '2 devices'],
      [location, 'Location', '2 devices'],
      [tag, 'Room or group', '1 device'],
    ]) {
      if (kind !== 'Device') await page.goto(urlOf(item))
      await page.locator('.item-part .badge', { hasText: kind }).waitFor()
      await panel.getByText(`${count} · as of`).waitFor()
      t.match(await page.locator('.item-part h2').innerText(), MARKUP, kind)
      t.equal(await card(MARKUP).count(), 1)
      t.equal(await markupElements(), 0)
    }
    await page.getByRole('link', { name: 'Panel' }).click()
    await panel.getByRole('button', { name: MARKUP }).click()
    await panel.getByText(`“${MARKUP}” was sent`).waitFor()

    await page.getByRole('link', { name: 'Resources' }).click()
    await page.getByRole('link', { name: MARKUP }).first().click()
    await page.getByRole('heading', { name: MARKUP }).waitFor()
    await page.locator('.runner .primary').click()
    t.match(await page.locator('.runner .code').innerText(), MARKUP)
    t.equal(await page.locator('img').count(), 0)

    await page.goto(`${gateway.url}/playground#device:${cloud.users.neighbour.devices[0].uuid}`)
    t.match(await page.getByRole('alert').innerText(), 'not found')
    t.same(problems, [])
  })

  t.test('a reload refreshes the token, signing out ends the connection, and an ended one is noticed', async (t) => {
    const user = cloud.addUser()
    const connections = () => gateway.app.connections.list('demo', user.userId)
    const { page, panel } = await enterPlayground(t, browser, gateway, { user })
    // The gateway refuses this as it does an expired one.
    await page.evaluate((key) => {
      const stored = JSON.parse(sessionStorage[key])
      sessionStorage[key] = JSON.stringify({ ...stored, tokens: { ...stored.tokens, access_token: 'expired' } })
    }, `${gateway.url}/playground`)
    await page.reload()
    await panel.getByText('No devices here').waitFor()
    await page.getByRole('button', { name: 'Sign out' }).click()
    await page.getByRole('button', { name: 'Sign in' }).click()
    t.same(await connections(), [])

    await fillLogin(page, user)
    await page.keyboard.press('Enter')
    await panel.getByText('as of').waitFor()
    await gateway.app.connections.end((await connections())[0].id)
    await page.reload()
    t.match(await page.getByRole('alert').innerText(), 'This connection has ended')
  })

  t.test('a cancelled sign-in, and an answer that this tab did not ask for, are explained', async (t) => {
    const { page, problems } = await openPage(t, browser)
    await page.goto(`${gateway.url}/playground?code=made-up&state=made-up`)
    t.match(await page.getByRole('alert').innerText(), 'not started in this tab')
    await page.getByRole('button', { name: 'Sign in' }).click()
    await page.getByRole('button', { name: 'Cancel' }).click()
    t.match(await page.getByRole('alert').innerText(), 'You cancelled')
    t.same(problems, [])
  })
})
