import t from 'tap'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { startGateway } from '../support/gateway.js'
import { enterPlayground, fillLogin, sees } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const PROXY_PAGE = { status: 502, contentType: 'text/html', body: '<html><h1>502 Bad Gateway</h1>nginx</html>' }
const UNREACHABLE = 'The server cannot be reached just now, so try again in a moment.'

t.test('the playground in an outage', needsChromium, async (t) => {
  const browser = await launchBrowser(t)
  const gateway = await startGateway(t, { options: { prefix: '/home' } })
  const key = `${gateway.url}/playground`
  const failOnce = (page, path, answer = (route) => route.fulfill(PROXY_PAGE)) =>
    page.route(`**${path}`, answer, { times: 1 })
  const changeStored = (page, storage, path, value) =>
    page.evaluate(
      ([storage, key, path, value]) => {
        const stored = JSON.parse(window[storage][key])
        path.slice(0, -1).reduce((part, name) => part[name], stored)[path.at(-1)] = value
        window[storage][key] = JSON.stringify(stored)
      },
      [storage, key, path, value],
    )
  const { page, panel } = await enterPlayground(t, browser, gateway)
  await sees(panel, 'as of')

  t.test('a refresh that fails once keeps the sign-in', async (t) => {
    for (const answer of [undefined, (route) => route.abort()]) {
      await changeStored(page, 'sessionStorage', ['tokens', 'access_token'], 'expired')
      await page.route('**/token', answer ?? ((route) => route.fulfill(PROXY_PAGE)))
      await page.reload()
      t.equal(await page.getByRole('alert').innerText(), UNREACHABLE)
      await page.unrouteAll()
      await page.getByRole('button', { name: 'Try again' }).click()
      await sees(panel, 'as of')
    }
  })

  t.test('a form says one sentence, and a write may have happened', async (t) => {
    const answerOf = async (tool) => {
      await page.evaluate((tool) => (location.hash = `tools/${tool}`), tool)
      await page.locator('.runner code', { hasText: tool }).first().waitFor()
      await failOnce(page, '/mcp')
      await page.locator('.runner .primary').click()
      return page.locator('.runner .code').innerText()
    }
    t.equal(await answerOf('get_home'), UNREACHABLE)
    t.equal(await answerOf('undo'), 'No answer came back from the server, so this may or may not have happened.')

    await page.route('**/mcp', (route) => route.abort())
    await page.getByRole('link', { name: 'Prompts' }).click()
    t.equal(await page.getByRole('alert').innerText(), UNREACHABLE)
    await page.unrouteAll()
  })

  t.test('a client id that the gateway has forgotten can sign out, and registers anew', async (t) => {
    await changeStored(page, 'sessionStorage', ['client', 'client_id'], 'forgotten')
    await changeStored(page, 'localStorage', ['client_id'], 'forgotten')
    await page.getByRole('button', { name: 'Sign out' }).click()
    await page.getByRole('button', { name: 'Sign in' }).click()
    await fillLogin(page)
    await page.locator('[value=allow]').click()
    await page.locator('.workbench').waitFor()
    t.not(JSON.parse(await page.evaluate((key) => localStorage[key], key)).client_id, 'forgotten')
  })

  t.test('a known client id is used again', async (t) => {
    const { client_id } = JSON.parse(await page.evaluate((key) => localStorage[key], key))
    await page.getByRole('button', { name: 'Sign out' }).click()
    const authorization = page.waitForRequest(/client_id=/)
    await page.getByRole('button', { name: 'Sign in' }).click()
    t.equal(new URL((await authorization).url()).searchParams.get('client_id'), client_id)
  })

  t.test('a sign-in that meets a 502 at its start or its end goes on, in Vietnamese too', async (t) => {
    const { page } = await openPage(t, browser, { locale: 'vi-VN' })
    const sentence = 'Hiện không kết nối được với máy chủ, hãy thử lại sau giây lát.'
    await page.goto(key)
    await failOnce(page, '/register')
    await page.locator('.welcome button').click()
    t.equal(await page.getByRole('alert').innerText(), sentence)

    await page.locator('.welcome button').click()
    await fillLogin(page)
    await failOnce(page, '/token')
    await page.locator('[value=allow]').click()
    t.equal(await page.getByRole('alert').innerText(), sentence)
    await page.getByRole('button', { name: 'Thử lại' }).click()
    await page.locator('.workbench').waitFor()
  })
})
