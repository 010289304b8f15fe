import { writeFileSync } from 'node:fs'
import { colord } from 'colord'
import fc from 'fast-check'
import t from 'tap'
import { demoLogin, demoProjects } from '../../src/demo/accounts.js'
import { brandingOf } from '../../src/pages/branding.js'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { startGateway } from '../support/gateway.js'
import { authorization, FormBrowser, register, signIn } from '../support/sign-in.js'
import { accessibilityFaults, fillLogin, MARKUP } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const gateway = await startGateway(t)
const phone = { viewport: { width: 360, height: 740 } }

async function loginUrl(target, client_name = 'Assistant', params = {}) {
  const redirect_uri = `${target.url}/health`
  const { body } = await register(target, { client_name, redirect_uris: [redirect_uri] })
  return authorization(target, { client_id: body.client_id, redirect_uri, ...params }).url
}

async function startWithOnly(t, project) {
  const started = await startGateway(t, { cloud: gateway.cloud })
  writeFileSync(started.env.PROJECTS_FILE, JSON.stringify({ demo: { ...demoProjects.demo, ...project } }))
  started.app.projects.reload()
  return started
}

t.test('pages cannot be framed, cached or made to run inline code, and leave the way back open', async (t) => {
  for (const path of [
    '/',
    '/playground',
    '/account',
    '/account/devices',
    '/help',
    '/privacy',
    '/client-id',
    '/interaction/stale',
  ]) {
    const { headers } = await fetch(gateway.url + path)
    const policy = headers.get('content-security-policy')
    t.match(policy, /^default-src 'none'.*frame-ancestors 'none'/, path)
    t.notMatch(policy, /unsafe-|form-action|\*/)
    t.equal(headers.get('cache-control'), 'no-store')
    t.equal(headers.get('cross-origin-opener-policy'), null)
  }
})

t.test('the language is the best one that the browser accepts', async (t) => {
  const cases = { 'vi-VN,en;q=0.8': 'vi', 'en-GB,vi;q=0.9': 'en', 'fr,vi;q=0.5': 'vi', 'vi;q=0': 'en', ';;,': 'en' }
  for (const [accepted, language] of Object.entries(cases)) {
    const response = await fetch(gateway.url, { headers: { 'accept-language': accepted } })
    t.match(await response.text(), `<html lang="${language}">`, accepted)
  }
})

t.test('only demo mode shows the demo login, and its URL names the demo project', async (t) => {
  const real = await (await fetch(gateway.url)).text()
  t.match(real, `>${gateway.url}/mcp<`)
  t.notMatch(real, demoLogin.password)

  const demo = await startGateway(t, { demo: true })
  const html = await (await fetch(demo.url)).text()
  for (const text of [`>${demo.url}/mcp/demo<`, demoLogin.email, demoLogin.password]) t.match(html, text)
  t.notMatch(html, demoProjects.demo.apiKey)
})

t.test('the login page promises control only where the connection will have it', async (t) => {
  const pageOf = async (target, params?) =>
    (await new FormBrowser(target.url).open(await loginUrl(target, 'Assistant', params))).html
  t.match(await pageOf(gateway), 'see and control')
  t.match(await pageOf(gateway, { scope: 'mcp.tools.read' }), 'not control them')

  const viewing = await startWithOnly(t, { readOnly: true })
  t.match(await pageOf(viewing), 'not control them')
  t.match(await (await fetch(`${viewing.url}/interaction/stale`)).text(), /Demo Home.*has expired/s, 'branded too')
})

t.test('assets are compressed and revalidated, and nothing else of the build is served', async (t) => {
  const { headers } = await fetch(`${gateway.url}/assets/playground.js`)
  t.equal(headers.get('content-encoding'), 'gzip')
  const again = await fetch(`${gateway.url}/assets/playground.js`, {
    headers: { 'if-none-match': headers.get('etag')! },
  })
  t.equal(again.status, 304)
  t.equal((await fetch(`${gateway.url}/assets/panel.html`)).status, 404)
})

t.test('any accent colour gives readable buttons and links', async (t) => {
  const channel = fc.integer({ min: 0, max: 255 })
  const lowestContrasts = fc
    .sample(fc.record({ r: channel, g: channel, b: channel }), { seed: 1, numRuns: 300 })
    .map((rgb) => colord(rgb).toHex())
    .concat('#000', '#fff', '#777')
    .map((accentColor) => {
      const [brand, onBrand, light, dark] = brandingOf({ accentColor } as any).style!.match(/#\w+/g)!
      return Math.min(
        colord(onBrand).contrast(brand),
        colord(light).contrast('#f6f6f3'),
        colord(dark).contrast('#272b31'),
      )
    })
  t.ok(Math.min(...lowestContrasts) >= 4.5)
})

t.test('in a browser', needsChromium, async (t) => {
  const browser = await launchBrowser(t)

  t.test('the login page works by keyboard without JavaScript, and a failure keeps what was entered', async (t) => {
    const { page } = await openPage(t, browser, { javaScriptEnabled: false })
    await page.goto(await loginUrl(gateway))
    await page.locator('[name=email]:focus').waitFor()
    await page.keyboard.type(demoLogin.email)
    await page.keyboard.press('Tab')
    await page.keyboard.type('wrong')
    for (const key of ['Tab', 'Space', 'Shift+Tab', 'Enter']) await page.keyboard.press(key)

    t.match(await page.getByRole('alert').textContent(), 'email or password is wrong')
    t.equal(await page.getByLabel('Email').inputValue(), demoLogin.email)
    t.equal(await page.getByLabel('View only').isChecked(), true)
    t.equal(await page.getByLabel('Allow unlocking').isChecked(), false)

    await page.locator('[name=password]:focus').waitFor()
    await page.keyboard.type(demoLogin.password)
    await page.keyboard.press('Enter')
    await page.waitForURL(/\/health\?.*code=/)
  })

  t.test('an unreachable cloud and a stale page each have their own message, and pass axe', async (t) => {
    const { page } = await openPage(t, browser, phone)
    await page.goto(await loginUrl(gateway))
    await fillLogin(page)
    t.teardown(gateway.cloud.fail('reset'))
    await page.keyboard.press('Enter')
    t.match(await page.getByRole('alert').innerText(), 'cannot be reached')
    t.equal(await page.getByLabel('Email').inputValue(), demoLogin.email)
    t.same(await accessibilityFaults(page), [])

    await page.context().clearCookies()
    await page.reload()
    t.match(await page.locator('main').innerText(), /has expired.*start again/s)
    t.same(await accessibilityFaults(page), [])
  })

  t.test('a person who opens the MCP URL or a wrong one gets a page, and a way to the start', async (t) => {
    const { page } = await openPage(t, browser, phone)
    for (const [path, status, heading] of [
      ['/mcp/demo', 200, 'for your assistant'],
      ['/nope', 404, 'no such page'],
    ] as const) {
      t.equal((await page.goto(gateway.url + path))!.status(), status)
      t.match(await page.getByRole('heading').innerText(), heading)
      t.same(await accessibilityFaults(page), [])
    }
    await page.getByRole('link').click()
    await page.waitForURL(`${gateway.url}/`)
    t.equal(
      (await fetch(`${gateway.url}/mcp/demo`, { headers: { accept: 'text/html' } })).status,
      401,
      'a program does not',
    )
  })

  t.test('the start page leads to a client id, on pages that fit a phone and pass axe', async (t) => {
    const { page } = await openPage(t, browser, phone)
    await page.goto(gateway.url)
    await page.getByRole('link', { name: 'client ID' }).click()
    await page.getByLabel('Name of the app').fill('Home Assistant')
    await page.getByLabel('redirect URL').fill('my.home-assistant.io')
    await page.keyboard.press('Enter')
    t.match(await page.getByRole('alert').innerText(), 'cannot be used')
    t.same(await accessibilityFaults(page), [])

    await page.getByLabel('redirect URL').fill('https://my.home-assistant.io/redirect/oauth')
    await page.keyboard.press('Enter')
    t.match(await page.locator('#clientId').innerText(), /^\w{32}$/)
    t.same(await accessibilityFaults(page), [])
  })

  t.test('Cancel needs no password', async (t) => {
    const { page } = await openPage(t, browser)
    await page.goto(await loginUrl(gateway))
    await page.getByRole('button', { name: 'Cancel' }).click()
    await page.waitForURL(/\/health/)
    t.match(page.url(), 'error=access_denied')
  })

  t.test('the login page carries the project’s name, colour and logo from another host', async (t) => {
    const branded = await startWithOnly(t, {
      name: MARKUP,
      accentColor: '#ffe600',
      logoUrl: `${gateway.url}/assets/icon.svg`,
    })

    const { page, problems } = await openPage(t, browser, { ...phone, locale: 'vi-VN' })
    await page.goto(await loginUrl(branded, MARKUP))
    t.equal(await page.locator('.brand').innerText(), MARKUP)
    t.equal(await page.locator('h1').innerText(), `Kết nối ${MARKUP} với nhà của bạn`)
    t.ok(await page.evaluate('document.querySelector(".brand img").naturalWidth'), 'the logo loaded')
    t.equal(
      await page.evaluate('getComputedStyle(document.querySelector(".primary")).backgroundColor'),
      'rgb(255, 230, 0)',
    )
    t.same(await accessibilityFaults(page), [])
    t.same(problems, [])
  })

  t.test('the landing and account pages fit a phone, pass axe and show a client’s name as text', async (t) => {
    await signIn(gateway, { clientId: (await register(gateway, { client_name: MARKUP })).body.client_id })
    const { page, problems } = await openPage(t, browser, {
      ...phone,
      permissions: ['clipboard-read', 'clipboard-write'],
    })
    await page.goto(gateway.url)
    await page.getByRole('button', { name: 'Copy' }).click()
    await page.getByRole('button', { name: 'Copied' }).waitFor()
    t.equal(await page.evaluate('navigator.clipboard.readText()'), `${gateway.url}/mcp`)
    t.same(await accessibilityFaults(page), [])

    await page.getByRole('link', { name: 'Your account' }).click()
    await fillLogin(page)
    t.same(await accessibilityFaults(page), [])
    await page.getByRole('button', { name: 'Sign in' }).click()
    const entry = page.getByRole('listitem').filter({ hasText: MARKUP })
    await entry.waitFor()
    t.same(await accessibilityFaults(page), [])

    await entry.getByRole('button', { name: 'Disconnect' }).click()
    t.match(await page.getByRole('alert').innerText(), 'Disconnected')
    t.equal(await entry.count(), 0)
    t.same(problems, [])
  })
})
