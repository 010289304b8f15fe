import { register } from 'node:module'
import t from 'tap'

// Before the gateway is loaded, so that a static import of one of them would fail this file.
const hide = `export const resolve = (name, context, next) =>
  next(/^(@grpc\\/|@fastify\\/websocket$|ws$)/.test(name) ? 'a-package-that-is-not-installed' : name, context)`
register(`data:text/javascript,${encodeURIComponent(hide)}`)
const { startGateway } = await import('../support/gateway.js')
const { freePort } = await import('../support/ports.js')

const { cloud, url } = await startGateway(t)

t.test('by default the gateway needs none of the optional packages, and has no /ws', async (t) => {
  t.equal((await fetch(`${url}/ready`)).status, 200)
  t.equal((await fetch(`${url}/ws`)).status, 404)
})

t.test('a transport whose package is missing stops the start, and says what to install', async (t) => {
  await t.rejects(startGateway(t, { cloud, env: { ENABLE_WEBSOCKET: 'true' } }), {
    name: 'SetupError',
    message: 'Run "npm install @fastify/websocket", or unset ENABLE_WEBSOCKET.',
  })
  await t.rejects(startGateway(t, { cloud, env: { GRPC_PORT: `${await freePort()}` } }), {
    name: 'SetupError',
    message: 'Run "npm install @grpc/grpc-js @grpc/proto-loader", or unset GRPC_PORT.',
  })
})
