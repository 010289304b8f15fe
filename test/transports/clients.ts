import { Client as ModernClient } from '@modelcontextprotocol/client'
import { StdioClientTransport as ModernStdio } from '@modelcontextprotocol/client/stdio'
import { Client as SessionClient } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport as SessionStdio } from '@modelcontextprotocol/sdk/client/stdio.js'
import { demoProjects } from '../../src/demo/accounts.js'
import { temporaryFolder } from '../support/gateway.js'
import { jsonSchemaValidator } from '../support/mcp.js'
import { COMMAND, ENV, NODE } from '../support/process.js'
import { bearer, connectWebSocket } from './wires.js'

/** A process takes long to start on a busy machine. */
const START_MS = 120_000

/** The official client of one generation over a transport. `closed` says whether the transport has ended. */
export async function officialClient(t, generation, transport) {
  const info = { name: 'test', version: '1' }
  const client: any =
    generation === '2026-07-28'
      ? new ModernClient(info, { versionNegotiation: { mode: { pin: generation }, probe: { timeoutMs: START_MS } } })
      : new SessionClient(info, { jsonSchemaValidator })
  t.teardown(() => client.close())
  client.onclose = () => (client.closed = true)
  await client.connect(transport, { timeout: START_MS })
  return client
}

/** The SDK's own WebSocket transport cannot carry a token. */
export async function webSocketTransport(t, gateway, token) {
  const socket = await connectWebSocket(t, `${gateway.url}/ws`, { headers: bearer(token) })
  const transport: any = {
    start: async () => undefined,
    send: async (message) => socket.send(JSON.stringify(message)),
    close: async () => socket.close(),
  }
  socket.on('message', (data) => transport.onmessage(JSON.parse(String(data))))
  socket.on('close', () => transport.onclose?.())
  return transport
}

/** The settings that make `stdio` sign in to `cloud`. */
export const stdioEnv = (cloud, { email, password }) => ({
  IOT_API_BASE_URL: cloud.url,
  IOT_API_KEY: demoProjects.demo.apiKey,
  IOT_EMAIL: email,
  IOT_PASSWORD: password,
})

export function stdioTransport(t, generation, env, flags: string[] = []) {
  const Transport = generation === '2026-07-28' ? ModernStdio : SessionStdio
  const args = [...NODE, ...COMMAND, 'stdio', ...flags]
  return new Transport({ command: ENV, args, env, cwd: temporaryFolder(t), stderr: 'ignore' })
}
