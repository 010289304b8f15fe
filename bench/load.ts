import { Pool } from 'undici'
import { crowdMember } from '../src/demo/load-test-homes.js'
import { initialize, modernRequest, openSession, request, tokenFor } from '../test/support/mcp.js'
import { USERS, type Server } from './rig.js'

export const AT_ONCE = 32

export interface Call {
  headers: Record<string, string>
  body: string
  /** What a right answer holds. */
  expected: string
}

export interface Calls {
  classic: Call[]
  modern: Call[]
  initialize: Call[]
}

export interface Run {
  callsPerSecond: number
  cpuMicrosPerCall: number
  medianMs: number
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]!
}

export function headersFor(token: string): Record<string, string> {
  return {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
  }
}

/** Signs in every user, and gives each one's requests. No two users share a device, and so no cloud read. */
export async function signInCrowd(gateway: Server): Promise<Calls> {
  const calls: Calls = { classic: [], modern: [], initialize: [] }
  for (let index = 0; index < USERS; index++) {
    const { email, deviceUuid } = crowdMember(index)
    const token = await tokenFor(gateway, { email, project: 'default' })
    const common = headersFor(token)
    const session = { 'mcp-protocol-version': '2025-11-25', 'mcp-session-id': await openSession(gateway, token) }
    const params = { name: 'get_device_state', arguments: { uuid: deviceUuid } }
    const modern = modernRequest('tools/call', params)
    const expected = `"devId":"${deviceUuid}"`
    calls.classic.push({
      headers: { ...common, ...session },
      body: JSON.stringify(request('tools/call', params)),
      expected,
    })
    calls.modern.push({ headers: { ...common, ...modern.headers }, body: JSON.stringify(modern.body), expected })
    calls.initialize.push({ headers: common, body: JSON.stringify(initialize()), expected: '"serverInfo"' })
  }
  return calls
}

/** Sends `count` of the calls in turn, `atOnce` at a time, and checks every answer. */
export async function load(server: Server, calls: Call[], count: number, atOnce: number): Promise<Run> {
  const pool = new Pool(server.url, { connections: atOnce })
  const latencies: number[] = []
  let sent = 0

  async function work(): Promise<void> {
    while (sent < count) {
      const { headers, body, expected } = calls[sent++ % calls.length]!
      const startedAt = performance.now()
      const answer = await (await pool.request({ method: 'POST', path: '/mcp', headers, body })).body.text()
      latencies.push(performance.now() - startedAt)
      if (!answer.includes(expected)) throw new Error(`A wrong answer: ${answer}`)
    }
  }

  const before = await server.usage()
  const startedAt = performance.now()
  await Promise.all(Array.from({ length: atOnce }, work))
  const seconds = (performance.now() - startedAt) / 1000
  const cpuMicros = (await server.usage()).cpuMicros - before.cpuMicros
  await pool.close()
  return { callsPerSecond: count / seconds, cpuMicrosPerCall: cpuMicros / count, medianMs: median(latencies) }
}
