import { createInterface } from 'node:readline'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js'
import t from 'tap'
import { temporaryFolder } from '../support/gateway.js'
import { freePort } from '../support/ports.js'
import { confined } from './support/programs.js'
import { approve } from './support/user.js'
import { startWatchedGateway } from './support/watched-gateway.js'

/** Starts mcp-remote as a desktop app does, with a user who approves every sign-in that it asks for. */
async function connectThroughRemote(t, gateway, protocol) {
  const args = [gateway.mcpUrl, `${await freePort()}`, '--host', '127.0.0.1', '--protocol', protocol]
  const transport = new StdioClientTransport({ ...confined('mcp-remote', args, temporaryFolder(t)), stderr: 'pipe' })
  const signIns: Promise<void>[] = []
  createInterface({ input: transport.stderr as any }).on('line', (line) => {
    const url = /^Would open (\S+)/.exec(line)?.[1]
    if (url) signIns.push(approve(url))
  })
  const client = new Client({ name: 'desktop-app', version: '1' })
  t.teardown(() => client.close())
  await client.connect(transport)
  return { client, signIns }
}

for (const [protocol, revision] of [
  ['legacy', '2025-11-25'],
  ['auto', '2026-07-28'],
]) {
  t.test(`with --protocol ${protocol} it signs in, calls, refreshes, and recovers from a disconnect`, async (t) => {
    const gateway = await startWatchedGateway(t)
    const { client, signIns } = await connectThroughRemote(t, gateway, protocol)
    const power = async (power) =>
      (await client.callTool({ name: 'control_home', arguments: { devices: ['Đèn cây'], power } })).structuredContent
    const confirmed = { results: [{ status: 'confirmed' }] }
    gateway.lamp.set([1, 0])

    t.ok((await client.listTools()).tools.some(({ name }) => name === 'control_home'))
    t.has(await power('on'), confirmed)
    t.same(gateway.lamp.get(1), [1])
    t.ok(gateway.revisions.has(revision), `it speaks ${revision}`)

    gateway.expireAccessTokens()
    t.has(await power('off'), confirmed, 'a call works after the token has expired')
    t.equal(signIns.length, 1, 'without a second sign-in')

    const [connection] = await gateway.connections()
    await gateway.app.connections.end(connection.id)
    t.has(await power('on'), confirmed, 'a call works after the user has disconnected it')
    t.equal(signIns.length, 2, 'through a second sign-in')
  })
}
