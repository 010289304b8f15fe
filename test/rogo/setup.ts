import { once } from 'node:events'
import { createServer } from 'node:http'
import { demoProjects } from '../../src/demo/accounts.js'
import { startDemoCloud } from '../../src/demo/cloud.js'
import { RogoClient } from '../../src/rogo/client.js'

export const apiKey = demoProjects.demo.apiKey

/** A client that closes with the test. `answers` collects what it reports for metrics. */
export function openClient(t, baseUrl, timeoutMs = 20_000) {
  const answers: any[] = []
  const client = new RogoClient({ baseUrl, timeoutMs, onAnswer: (answer) => answers.push(answer) })
  t.teardown(() => client.close())
  return { client, answers, project: client.project(apiKey) }
}

/** One simulator for a file, put back before each test. */
export async function sharedCloud(t) {
  const cloud = await startDemoCloud({ applyDelayMs: 5 })
  t.beforeEach(() => cloud.reset())
  t.teardown(() => cloud.close())
  return cloud
}

/** For answers that the simulator would never give. `answer(body)` sets what every later request gets. */
export async function cannedCloud(t) {
  let respond
  const server = createServer((request, response) => respond(response, request))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return {
    server,
    ...openClient(t, `http://127.0.0.1:${(server.address() as any).port}`),
    answer(body, status = 200, headers = {}) {
      const text = typeof body === 'string' ? body : JSON.stringify(body)
      respond = typeof body === 'function' ? body : (response) => response.writeHead(status, headers).end(text)
    },
  }
}

export function errorOf(promise): Promise<any> {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}`)),
    (error) => error,
  )
}
