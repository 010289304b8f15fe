import { once } from 'node:events'
import { createServer } from 'node:http'
import * as modern from '@modelcontextprotocol/client'
import { UnauthorizedError } from '@modelcontextprotocol/sdk/client/auth.js'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import t from 'tap'
import { demoLogin, demoProjects } from '../../src/demo/accounts.js'
import { launchBrowser, needsChromium, openPage } from '../support/browser.js'
import { startGateway } from '../support/gateway.js'
import { oauthClientProvider } from '../support/sign-in.js'
import { MINUTE, movableClock } from './support.js'

const gateway = await startGateway(t)
const { cloud } = gateway
const info = { name: 'journey', version: '1' }

const packages = {
  '@modelcontextprotocol/sdk': {
    createClient: () => new Client(info),
    Transport: StreamableHTTPClientTransport,
    Unauthorized: UnauthorizedError,
    finish: (transport, callback) => transport.finishAuth(callback.searchParams.get('code')),
  },
  '@modelcontextprotocol/client': {
    createClient: () => new modern.Client(info, { versionNegotiation: { mode: { pin: '2026-07-28' } } }),
    Transport: modern.StreamableHTTPClientTransport,
    Unauthorized: modern.UnauthorizedError,
    finish: (transport, callback) => transport.finishAuth(callback.searchParams),
  },
}

/** Given only the URL, the client discovers the server, registers, sends the user to log in, and connects. */
async function connect(t, { createClient, Transport, Unauthorized, finish }, url, authProvider) {
  const first = new Transport(new URL(url), { authProvider })
  const refusal = await createClient()
    .connect(first)
    .catch((error) => error)
  t.ok(refusal instanceof Unauthorized, 'the first attempt sends the user to log in')
  await finish(first, authProvider.callback)
  const client = createClient()
  await client.connect(new Transport(new URL(url), { authProvider }))
  t.teardown(() => client.close())
  return client
}

async function switchLamp(t, client) {
  const { structuredContent } = await client.callTool({ name: 'list_devices', arguments: {} })
  const lamp = cloud.users.demo.devices.find(({ record }) => record.productInfos[1] === 2)
  t.ok(structuredContent.devices.some(({ uuid }) => uuid === lamp.uuid))
  lamp.set([1, 0])
  await client.callTool({ name: 'control_device_simple', arguments: { uuid: lamp.uuid, action: 'turn_on' } })
  t.same(lamp.get(1), [1], 'the lamp is on')
}

for (const [name, sdk] of Object.entries(packages)) {
  for (const path of ['/mcp/demo', '/mcp', `/mcp/${demoProjects.demo.apiKey}`]) {
    t.test(`${name} signs in at ${path}, switches a lamp, and refreshes by itself`, async (t) => {
      const provider = oauthClientProvider()
      const client = await connect(t, sdk, gateway.url + path, provider)
      await switchLamp(t, client)

      const { access_token } = provider.saved.tokens
      movableClock(t)(61 * MINUTE)
      await switchLamp(t, client)
      t.not(provider.saved.tokens.access_token, access_token)
    })
  }

  t.test(`${name} signs in to a gateway under a route prefix`, async (t) => {
    const mounted = await startGateway(t, { cloud, options: { prefix: '/home' } })
    await switchLamp(t, await connect(t, sdk, `${mounted.url}/mcp/demo`, oauthClientProvider()))
  })
}

t.test(
  'a householder signs in with Chromium, without JavaScript, after one wrong password',
  needsChromium,
  async (t) => {
    const server = createServer((_request, response) => response.end('Signed in')).listen(0, '127.0.0.1')
    await once(server, 'listening')
    t.teardown(() => server.close().closeAllConnections())
    const redirectUrl = `http://127.0.0.1:${(server.address() as any).port}/callback`
    const { page } = await openPage(t, await launchBrowser(t), { javaScriptEnabled: false })

    async function browse(url) {
      await page.goto(url.href)
      t.match(await page.textContent('h1'), 'Test client')
      await page.fill('[name=email]', demoLogin.email)
      await page.fill('[name=password]', 'a slip of the finger')
      await page.keyboard.press('Enter')
      await page.getByText('email or password is wrong').waitFor()
      await page.fill('[name=password]', demoLogin.password)
      await page.click('[value=allow]')
      await page.waitForURL(`${redirectUrl}?*`)
      return new URL(page.url())
    }
    const provider = oauthClientProvider(browse, redirectUrl)
    await switchLamp(t, await connect(t, packages['@modelcontextprotocol/client'], `${gateway.url}/mcp/demo`, provider))
  },
)
