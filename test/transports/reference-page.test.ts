import t from 'tap'
import { Type, defineTool } from '../../src/index.js'
import { MARKUP, accessibilityFaults } from '../pages/visitor.js'
import { launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { startGateway } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'

t.test('in a browser', needsChromium, async (t) => {
  const gateway = await startGateway(t, { demo: true, env: { ENABLE_WEBSOCKET: 'true' } })
  const input = Type.Object({ [MARKUP]: Type.String({ description: MARKUP, enum: [MARKUP] }) })
  gateway.app.catalog.register(
    defineTool({ name: 'added', title: MARKUP, description: MARKUP, effect: 'read', input, run: () => [] }),
  )
  const viewport = { width: 360, height: 740 }
  const { page, problems } = await openPage(t, await launchBrowser(t), { viewport })
  await page.goto(`${gateway.url}/docs`)

  await t.test('/docs shows each route of the OpenAPI document, with its arguments', async (t) => {
    const { paths }: any = await (await fetch(`${gateway.url}/openapi.json`)).json()
    const routes = Object.entries<any>(paths).map(([path, item]) => `${Object.keys(item)[0]!.toUpperCase()} ${path}`)
    t.same(await page.locator('summary code').allTextContents(), routes)
    await page.locator('#control_home summary').press('Enter')
    t.match(await page.locator('#control_home').innerText(), /brightness\s+number 0…100\s+Percent/)
  })

  await t.test('with every route open it fits a phone, passes axe, and shows markup as text', async (t) => {
    await page.evaluate(`document.querySelectorAll('details').forEach((details) => (details.open = true))`)
    t.equal((await page.locator('#added').innerText()).split(MARKUP).length - 1, 5)
    t.same(await accessibilityFaults(page), [])
    t.same(problems, [])
  })

  await t.test('a page opens /ws with its token as a subprotocol', async (t) => {
    // The gateway's own pages have a policy that allows no socket.
    await page.goto(`${gateway.url}/health`)
    const answer = await page.evaluate(`new Promise((resolve, reject) => {
      const socket = new WebSocket('ws://' + location.host + '/ws', ['mcp', 'bearer.${await tokenFor(gateway)}'])
      socket.onopen = () => socket.send('{"jsonrpc": "2.0", "id": 1, "method": "ping"}')
      socket.onmessage = ({ data }) => resolve(JSON.parse(data))
      socket.onerror = reject
    })`)
    t.same(answer, { jsonrpc: '2.0', id: 1, result: {} })
  })
})
