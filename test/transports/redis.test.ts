import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { Type, defineTool } from '../../src/index.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { request, tokenFor } from '../support/mcp.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { addWaitTool } from './wait-tool.js'
import { openRedis } from './wires.js'

t.test('two replicas, whose store is on another Redis than their channels', needsRedis, async (t) => {
  const [store, channels] = [await startRedis(t), await startRedis(t)]
  const env = { REDIS_URL: store.url, REDIS_TRANSPORT_URL: channels.url }
  const one = await startGateway(t, { env })
  const two = await startGateway(t, { cloud: one.cloud, env: { ...env, BASE_URL: one.url } })
  const token = await tokenFor(one)
  const wire = await openRedis(t, one, token)

  const runs: { replica: unknown; n: number }[] = []
  const counter = (replica) =>
    defineTool({
      name: 'count',
      title: 'Count',
      description: 'Notes where it ran.',
      effect: 'write',
      input: Type.Object({ n: Type.Integer() }),
      run: ({ n }) => {
        runs.push({ replica, n })
        return []
      },
    })
  let sent = 0
  const sendNext = () => wire.send(request('tools/call', { name: 'count', arguments: { n: ++sent } }, sent))
  const answers = () => wire.heard().filter(({ id }) => typeof id === 'number').length
  const allAnswered = () => eventually('every answer', () => answers() >= sent)
  const eachOnce = () => Array.from({ length: sent }, (_, index) => index + 1)
  const ran = () => runs.map(({ n }) => n).sort((a, b) => a - b)

  await t.test('a changed list is broadcast', async (t) => {
    for (const replica of [one, two]) replica.app.catalog.register(counter(replica))
    t.same(await wire.next('notifications/tools/list_changed'), {
      jsonrpc: '2.0',
      method: 'notifications/tools/list_changed',
      channel: 'mcp:broadcast',
    })
  })

  await t.test('each request runs once, while the work passes to and fro between them', async (t) => {
    const handovers = () =>
      runs.filter(({ replica }, index) => index > 0 && replica !== runs[index - 1]!.replica).length
    await eventually('three handovers', async () => {
      await Promise.all([sendNext(), sendNext(), sendNext()])
      return handovers() >= 3
    })
    await allAnswered()
    t.same(ran(), eachOnce())
    t.equal(answers(), sent)
  })

  await t.test('the same text published twice is two requests', async (t) => {
    for (let time = 0; time < 2; time++) await wire.send(request('ping', {}, 'twice'))
    await t.resolves(eventually('both answers', () => wire.heard().filter(({ id }) => id === 'twice').length === 2))
  })

  await t.test('progress and answers go to their own client alone, and a call can be cancelled', async (t) => {
    const waits = [one, two].map(addWaitTool)
    const caller = await openRedis(t, one, token)
    await caller.send(request('tools/call', { name: 'wait', _meta: { progressToken: 1 } }, 'slow'))
    t.match(await caller.next('notifications/progress'), { channel: `mcp:responses:${caller.clientId}` })
    await caller.send({ jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 'slow' } })
    for (const { reach } of waits) await reach(0)
    t.notOk(wire.heard().some(({ method }) => method === 'notifications/progress'))
  })

  await t.test(
    'a message that names no client, or is far too large, is dropped with a warning, which holds no token',
    async (t) => {
      const huge = JSON.stringify({ ...request('ping'), clientId: 'huge', padding: 'x'.repeat(2 ** 20) })
      const unanswerable = ['{', '[]', JSON.stringify({ ...request('ping'), token }), '{"clientId":"a b"}', huge]
      for (const text of unanswerable) await wire.publisher.publish('mcp:requests', text)
      const logs = () => [...one.logs, ...two.logs]
      await eventually('the warnings', () => logs().filter(({ msg }) => /with a clientId/.test(msg)).length === 5)
      t.notOk(JSON.stringify(logs()).includes(token))
      t.same((await wire.ask('ping')).result, {})
    },
  )

  await t.test('a handler that logs what JSON cannot hold does not end the process', async (t) => {
    const odd = defineTool({
      ...{ name: 'odd', title: '', description: '', effect: 'read', input: Type.Object({}) },
      run: (_args, { log }) => (log('info', { watts: 1n }), []),
    })
    for (const replica of [one, two]) replica.app.catalog.register(odd)
    t.ok((await wire.ask('tools/call', { name: 'odd' })).result)
  })

  await t.test('a replica that shuts down loses no request', async (t) => {
    await sendNext()
    await allAnswered()
    let closed = false
    void (runs.at(-1)!.replica as any).app.close().then(() => (closed = true))
    for (let after = 0; after < 20; after += Number(closed)) await sendNext().then(() => sleep(2))
    await allAnswered()
    t.same(ran(), eachOnce())
  })

  await t.test('requests are served again after Redis has restarted', async (t) => {
    await channels.stop()
    await channels.start()
    const again = await openRedis(t, one, token)
    // What is published while nobody listens is lost.
    await eventually('an answer', () => again.send(request('ping')).then(() => again.heard()[0]))
    t.match(again.heard()[0], { id: 1, result: {} })
  })
})
