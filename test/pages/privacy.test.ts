import t from 'tap'
import { startGateway } from '../support/gateway.js'
import { authorization, FormBrowser, register } from '../support/sign-in.js'

const gateway = await startGateway(t)
const privacyOf = async ({ url }, language = 'en') =>
  (await fetch(`${url}/privacy`, { headers: { 'accept-language': language } })).text()

t.test('/privacy covers each kind of record and each recipient, in both languages', async (t) => {
  t.match(await privacyOf(gateway), /Connections.*Routines.*Activity.*Notices.*History.*push service.*How to erase/s)
  t.match(
    await privacyOf(gateway, 'vi'),
    /Kết nối.*Lịch tự động.*Hoạt động.*Thông báo.*Lịch sử.*thông báo đẩy.*Cách xoá/s,
  )
  t.match(await privacyOf(gateway), 'has not given their name')
})

t.test('it names the operator, and links to their contact and their own policy', async (t) => {
  const env = {
    OPERATOR_NAME: 'Acme <Homes>',
    OPERATOR_CONTACT: 'privacy@example.com',
    PRIVACY_POLICY_URL: 'https://example.com/privacy',
  }
  const html = await privacyOf(await startGateway(t, { cloud: gateway.cloud, env }))
  t.match(html, 'Acme &lt;Homes&gt; runs this service')
  t.match(html, 'href="mailto:privacy@example.com"')
  t.match(html, 'href="https://example.com/privacy"')
})

t.test('the login page and the start page link to it', async (t) => {
  const { client_id } = (await register(gateway)).body
  for (const address of [authorization(gateway, { client_id }).url, gateway.url])
    t.match((await new FormBrowser(gateway.url).open(address)).html, `href="${gateway.url}/privacy"`)
})
