import type { FastifyInstance } from 'fastify'
import fp from 'fastify-plugin'
import bearer from '../plugins/bearer.js'
import connections from '../plugins/connections.js'
import authenticate from '../plugins/authenticate.js'
import catalog from '../plugins/catalog.js'
import mcp from '../plugins/mcp.js'
import cors from '../plugins/cors.js'
import errors from '../plugins/errors.js'
import iotClient from '../plugins/iot-client.js'
import logins from '../plugins/logins.js'
import metrics from '../plugins/metrics.js'
import oauth from '../plugins/oauth.js'
import projects from '../plugins/projects.js'
import rateLimit from '../plugins/rate-limit.js'
import store from '../plugins/store.js'
import views from '../plugins/views.js'
import accountRoutes from '../routes/account.js'
import assetRoutes from '../routes/assets.js'
import interactionRoutes from '../routes/interaction.js'
import landingRoutes from '../routes/landing.js'
import oauthRoutes from '../routes/oauth.js'
import mcpRoutes from '../routes/mcp/index.js'
import operationsRoutes from '../routes/operations.js'
import passwordLoginRoutes from '../routes/password-login.js'
import playgroundRoutes from '../routes/playground.js'
import wellKnownRoutes from '../routes/well-known.js'
import type { Settings } from './config.js'
import type { FetchDocument } from './oauth/clients/download.js'

declare module 'fastify' {
  interface FastifyInstance {
    settings: Settings
    /** `BASE_URL` and the route prefix, without a trailing slash. Every URL given out starts with it. */
    baseUrl: string
    gatewayOptions: GatewayOptions
  }
}

export interface GatewayOptions {
  /** Mounts the routes under a path, such as `/home`. The discovery documents stay under `/.well-known`. */
  prefix?: string
  /** The server's name, version and instructions, as MCP clients see them. */
  name?: string
  version?: string
  instructions?: string
  /** Milliseconds between keep-alive pings on open streams. */
  pingIntervalMs?: number
  /** Fetches OAuth clients' metadata documents and keys. It replaces the guard against private addresses too. */
  fetchDocument?: FetchDocument
}

/** The whole gateway, in the scope that registers it. */
export const gatewayScope = fp<GatewayOptions & { settings: Settings }>(
  async (fastify, { settings, ...options }) => {
    const prefix = (options.prefix ?? '').replace(/^\/*/, '/').replace(/\/+$/, '')
    fastify.decorate('settings', settings)
    fastify.decorate('baseUrl', settings.BASE_URL + prefix)
    fastify.decorate('gatewayOptions', options)

    await fastify.register(errors)
    await fastify.register(metrics)
    await fastify.register(store)
    await fastify.register(projects)
    await fastify.register(iotClient)
    await fastify.register(cors)
    await fastify.register(rateLimit)
    await fastify.register(views)
    await fastify.register(connections)
    await fastify.register(bearer)
    await fastify.register(logins)
    await fastify.register(oauth)
    await fastify.register(catalog)
    await fastify.register(authenticate)
    await fastify.register(mcp)

    await fastify.register(operationsRoutes, { prefix })
    await fastify.register(mcpRoutes, { prefix })
    await fastify.register(wellKnownRoutes)
    await fastify.register(publicRoutes, { prefix })
  },
  { name: 'gateway-scope' },
)

/** What can be reached without a token: OAuth and the pages. */
async function publicRoutes(fastify: FastifyInstance): Promise<void> {
  fastify.addHook('onRequest', fastify.limitAddress)
  await fastify.register(assetRoutes)
  await fastify.register(landingRoutes)
  await fastify.register(playgroundRoutes)
  await fastify.register(accountRoutes)
  await fastify.register(oauthRoutes)
  await fastify.register(interactionRoutes)
  await fastify.register(passwordLoginRoutes)
}
