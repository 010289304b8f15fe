import { startGateway } from '../../support/gateway.js'

/** A gateway, with what a test needs to tell what a client in another process did to it. */
export async function startWatchedGateway(t, options = {}) {
  const gateway = await startGateway(t, options)
  const user = gateway.cloud.users.demo
  const revisions = new Set<unknown>()
  gateway.app.server.on('request', ({ headers }) => revisions.add(headers['mcp-protocol-version']))

  return {
    ...gateway,
    mcpUrl: `${gateway.url}/mcp/demo`,
    lamp: user.device('Đèn cây'),
    /** The protocol revisions that requests have named. */
    revisions,
    connections: () => gateway.app.connections.list('demo', user.userId),
    /** Moves this process's clock, and not the client's, so the client finds out through a 401. */
    expireAccessTokens() {
      const { now } = Date
      const ahead = (gateway.app.settings.ACCESS_TOKEN_TTL + 60) * 1000
      Date.now = () => now() + ahead
      t.teardown(() => void (Date.now = now))
    },
  }
}
