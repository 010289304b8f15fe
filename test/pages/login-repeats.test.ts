import t from 'tap'
import { BROWSER_TIMEOUT_MS, launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { authorization, postForm, register } from '../support/sign-in.js'
import { startSlowGateway } from './slow-link.js'
import { fillLogin } from './visitor.js'

t.setTimeout(BROWSER_TIMEOUT_MS)

const gateway = await startSlowGateway(t)
const { url, cloud, app } = gateway
const redirect_uri = `${url}/health`
const { client_id } = (await register(gateway, { client_name: 'Assistant', redirect_uris: [redirect_uri] })).body

t.test('on a slow link, without JavaScript', needsChromium, async (t) => {
  const browser = await launchBrowser(t)
  const newPage = async (t, options = {}) =>
    (await openPage(t, browser, { viewport: { width: 360, height: 740 }, javaScriptEnabled: false, ...options })).page

  async function atLogin(t, params = {}) {
    const [page, user] = [await newPage(t), cloud.addUser()]
    const request = authorization(gateway, { client_id, redirect_uri, ...params })
    await page.goto(request.url)
    await fillLogin(page, user)
    async function collectTokens() {
      await page.waitForURL(/\/health\?/)
      const code = new URL(page.url()).searchParams.get('code')
      const fields = {
        grant_type: 'authorization_code',
        client_id,
        redirect_uri,
        code,
        code_verifier: request.verifier,
      }
      return (await postForm(`${url}/token`, fields)).status
    }
    const connections = () => app.connections.list('demo', user.userId)
    return { page, user, collectTokens, connections, allow: page.getByRole('button', { name: 'Sign in and allow' }) }
  }

  const moments = { 'the form': /^POST/, 'the code': /^GET \/authorize\//, 'the way back': /^GET \/health/ }
  for (const [moment, pattern] of Object.entries(moments)) {
    t.test(`a second tap on “Sign in and allow” after ${moment} finishes the same sign-in`, async (t) => {
      const { page, allow, collectTokens, connections } = await atLogin(t)
      t.equal(await gateway.doubleTap(page, allow, pattern), 2)
      t.equal(await collectTokens(), 200)
      t.equal((await connections()).length, 1)
    })
  }

  t.test('a double tap on Cancel goes back to the assistant', async (t) => {
    const { page } = await atLogin(t)
    t.equal(await gateway.doubleTap(page, page.getByRole('button', { name: 'Cancel' }), /^GET \/health/), 2)
    t.match(page.url(), 'error=access_denied')
  })

  t.test('Back after signing in says that the assistant is connected, and leads on', async (t) => {
    const { page, allow, collectTokens } = await atLogin(t)
    await allow.click()
    await collectTokens()
    await page.goBack()
    t.match(await page.locator('main').innerText(), 'Your assistant is connected')
    await page.getByRole('link', { name: 'connected assistants' }).click()
    await page.waitForURL(`${url}/account`)
  })

  t.test('Back and Reload after a wrong password send nothing again', async (t) => {
    const { page, user, allow, collectTokens } = await atLogin(t)
    await page.getByLabel('Password').fill('wrong')
    await allow.click()
    t.match(await page.getByRole('alert').innerText(), 'password is wrong')
    const before = gateway.requests.length
    await page.goto(`${url}/help`)
    await page.goBack()
    await page.reload()
    t.notMatch(gateway.requests.slice(before).join(), 'POST')
    await fillLogin(page, user)
    await allow.click()
    t.equal(await collectTokens(), 200)
  })

  t.test('a mistyped project keeps all that was typed but the password', async (t) => {
    const { page, user, allow } = await atLogin(t, { resource: `${url}/mcp` })
    await page.getByLabel('Project').fill('dmeo')
    await page.getByLabel('Allow unlocking').check()
    await allow.click()
    t.match(await page.getByRole('alert').innerText(), 'no project with that name')
    t.equal(await page.getByLabel('Project').inputValue(), 'dmeo')
    t.equal(await page.getByLabel('Email').inputValue(), user.email)
    t.ok(await page.getByLabel('Allow unlocking').isChecked())
  })

  t.test('a login page that has lapsed starts again by itself, with what was typed', async (t) => {
    const { page, user, allow, collectTokens, connections } = await atLogin(t)
    await page.getByLabel('Allow unlocking').check()
    await page.getByLabel('View only').check()
    t.notOk(await page.getByLabel('Allow unlocking').isVisible(), '“View only” takes unlocking away')
    await page.context().clearCookies()
    await allow.click()
    t.match(await page.getByRole('alert').innerText(), 'had expired')
    t.equal(await page.getByLabel('Email').inputValue(), user.email)
    await page.getByLabel('Password').fill(user.password)
    await allow.click()
    t.equal(await collectTokens(), 200)
    t.match(await connections(), [{ readOnly: true, allowUnlock: false }])
  })

  t.test('a double tap on /client-id makes one id, and a reload shows the same', async (t) => {
    const page = await newPage(t)
    await page.goto(`${url}/client-id`)
    await page.getByLabel('Name of the app').fill('Mastra')
    await page.getByLabel('redirect URL').fill('http://localhost:3000/callback')
    const before = await countClients()
    t.equal(await gateway.doubleTap(page, page.getByRole('button', { name: 'Get a client ID' })), 2)
    const id = await page.locator('#clientId').innerText()
    await page.reload()
    t.equal(await page.locator('#clientId').innerText(), id)
    t.equal(await countClients(), before + 1)
  })

  t.test('a Vietnamese page explains an unknown client without its English code', async (t) => {
    const page = await newPage(t, { locale: 'vi-VN' })
    await page.goto(authorization(gateway, { client_id: 'forgotten' }).url)
    t.match(await page.locator('main').innerText(), 'không nhận ra ứng dụng')
    t.notMatch(await page.content(), 'invalid_client')
  })
})

async function countClients() {
  let count = 0
  for await (const keys of app.store.scan('values', 'oauth:client:')) count += keys.length
  return count
}
