import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { authorize, postForm, refresh, signIn } from '../support/sign-in.js'
import { statusWith } from './support.js'

const gateway = await startGateway(t)

async function fillIn(fields) {
  const response = await fetch(`${gateway.url}/client-id`, { method: 'POST', body: new URLSearchParams(fields) })
  const html = await response.text()
  const shown = (id) => new RegExp(`id="${id}">(\\w+)<`).exec(html)?.[1]
  return { status: response.status, html, clientId: shown('clientId'), client_secret: shown('clientSecret') }
}

t.test(
  'an app that posts its secret and names no resource, as Home Assistant does, signs in and refreshes',
  async (t) => {
    const redirect_uri = 'https://my.home-assistant.io/redirect/oauth'
    const { clientId, client_secret } = await fillIn({ name: 'Home Assistant', redirect_uri: ` ${redirect_uri} ` })
    const options = { clientId, params: { redirect_uri, resource: undefined } }
    const wrong = await postForm(`${gateway.url}/token`, { ...(await authorize(gateway, options)), client_secret: 'x' })
    t.equal(wrong.status, 401)

    const tokens = await signIn(gateway, { ...options, token: { client_secret } })
    const { body } = await refresh(gateway, tokens, { client_secret })
    t.equal(await statusWith(gateway, body.access_token), 200)
    t.match(await gateway.app.connections.list('demo', gateway.cloud.users.demo.userId), [
      { clientName: 'Home Assistant' },
    ])
  },
)

t.test('an app that takes only the id signs in, on any port of its loopback redirect', async (t) => {
  const { clientId } = await fillIn({ name: 'Mastra', redirect_uri: 'http://127.0.0.1:5533/oauth/callback' })
  const tokens = await signIn(gateway, { clientId, params: { redirect_uri: 'http://127.0.0.1:5534/oauth/callback' } })
  t.equal((await refresh(gateway, tokens)).status, 200)
})

t.test('a redirect that registration would refuse is explained, and what was entered is kept', async (t) => {
  for (const redirect_uri of [
    '',
    'site.example/back',
    'http://192.168.1.2:8123/back',
    'https://site.example/#a',
    'javascript:x',
    'localhost:3000/callback',
    'homeassistant.local:8123/auth/external/callback',
    'LOCALHOST:3000',
  ]) {
    const page = await fillIn({ name: '<b>Mine', redirect_uri })
    t.match(page, { status: 400, clientId: undefined, html: /cannot be used[^]*value="&lt;b&gt;Mine"/ }, redirect_uri)
  }
})
