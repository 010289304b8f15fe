import { Client, StreamableHTTPClientTransport, type FetchLike } from '@modelcontextprotocol/client'
import { RESOURCE_MIME_TYPE } from '@modelcontextprotocol/ext-apps/app-bridge'
import { oauthProvider, recall } from './credentials.js'
import { identity, mcpUrl } from './server.js'

/** `onEnded` is called when the tokens stop working and cannot be refreshed. */
export async function connect(fetch: FetchLike, onEnded: () => void): Promise<Client> {
  const client = new Client(identity, {
    versionNegotiation: { mode: 'auto' },
    capabilities: { extensions: { 'io.modelcontextprotocol/ui': { mimeTypes: [RESOURCE_MIME_TYPE] } } },
  })
  // The library asks for a new sign-in whenever a refresh fails. It drops the tokens first only if the gateway refused
  // them, so tokens that are still there met an outage, and may work again.
  const authProvider = oauthProvider(() => {
    if (!recall().tokens?.refresh_token) onEnded()
  })
  await client.connect(new StreamableHTTPClientTransport(new URL(mcpUrl), { authProvider, fetch }))
  return client
}
