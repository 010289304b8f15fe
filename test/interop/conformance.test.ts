import Fastify from 'fastify'
import t from 'tap'
import { gateway as gatewayPlugin } from '../../src/index.js'
import { gatewayEnv, startCloud } from '../support/gateway.js'
import { tokenFor } from '../support/mcp.js'
import { freePort } from '../support/ports.js'
import { register } from '../support/sign-in.js'
import { expectedFailures } from './conformance/expected-failures.js'
import { registerFixtures } from './conformance/fixtures.js'
import { runSuite } from './conformance/suite.js'
import { startTokenProxy } from './conformance/token-proxy.js'
import { judge } from './conformance/verdict.js'
import { assertRow } from './support/manual.js'
import { approve } from './support/user.js'

const env = await gatewayEnv(t, await startCloud(t))
const app = Fastify({ forceCloseConnections: true })
t.teardown(() => app.close())
await app.register(gatewayPlugin, { env })
registerFixtures(app.catalog)
const gateway = { url: await app.listen({ port: Number(env.PORT), host: env.HOST }) }

function assertDocumented(t, label, { scenarios, passed }) {
  assertRow(t, label, scenarios, passed, scenarios - passed)
}

for (const [revision, expected] of Object.entries(expectedFailures)) {
  t.test(`the server scenarios of ${revision}`, async (t) => {
    const proxy = await startTokenProxy(t, gateway, await tokenFor(gateway))
    const suite = runSuite(t, 'server', '--url', `${proxy}/mcp/demo`, '--requirements', revision)
    assertDocumented(t, `Server, ${revision}`, judge(t, await suite.results(), expected))
  })
}

t.test('the authorization server scenarios', async (t) => {
  const port = await freePort()
  const { body: client } = await register(gateway, { redirect_uris: [`http://127.0.0.1:${port}/callback`] })
  const target = ['--url', gateway.url, '--resource', `${gateway.url}/mcp/demo`]
  const suite = runSuite(t, 'authorization', ...target, `--client-id=${client.client_id}`, '--port', `${port}`)
  await approve(await suite.printed(/^(http\S+\/authorize\?\S+)\n/m))
  assertDocumented(t, 'Authorization server', judge(t, await suite.results()))
})
