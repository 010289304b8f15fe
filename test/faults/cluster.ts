import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { eventually } from '../support/eventually.js'
import { gatewayEnv } from '../support/gateway.js'
import { freePort } from '../support/ports.js'
import { spawnGateway } from '../support/process.js'

/** Gateway processes that start at once. All have the first one's BASE_URL, unless `env` names another. */
export async function spawnReplicas(t, count, cloud, env) {
  const shared = await gatewayEnv(t, cloud, env)
  const others = await Promise.all(Array.from({ length: count - 1 }, freePort))
  const envs = [shared, ...others.map((port) => ({ ...shared, PORT: `${port}` }))]
  return Promise.all(envs.map(async (own) => Object.assign(await spawnGateway(t, own), { env: own })))
}

/** Sends each request to the next of `replicas`, which the caller fills in and may change. */
export async function startBalancer(t) {
  const replicas: { url: string }[] = []
  let turn = 0
  const server = createServer((incoming, outgoing) => {
    const { url } = replicas[turn++ % replicas.length]!
    const options = { method: incoming.method, headers: incoming.headers, agent: false }
    const forwarded = request(url + incoming.url, options, (answer) => {
      outgoing.writeHead(answer.statusCode!, answer.headers).flushHeaders()
      answer.on('error', () => outgoing.destroy()).pipe(outgoing)
    })
    incoming.pipe(forwarded).on('error', () => outgoing.destroy())
    outgoing.on('close', () => forwarded.destroy())
  })
  server.keepAliveTimeout = 0
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return { url: `http://127.0.0.1:${(server.address() as any).port}`, replicas }
}

export function recovery(...replicas) {
  const isReady = async ({ url }) => (await fetch(`${url}/ready`)).ok
  return eventually('the replicas to be ready', async () => (await Promise.all(replicas.map(isReady))).every(Boolean))
}

export const logOf = ({ stdout }): any[] =>
  stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line))

export async function timed(action) {
  const startedAt = performance.now()
  const result = await action()
  return { result, ms: performance.now() - startedAt }
}
