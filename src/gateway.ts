import type { FastifyInstance } from 'fastify'
import fp from 'fastify-plugin'
import admission from '../plugins/admission.js'
import authenticate from '../plugins/authenticate.js'
import bearer from '../plugins/bearer.js'
import catalog from '../plugins/catalog.js'
import choices from '../plugins/choices.js'
import connections from '../plugins/connections.js'
import cors from '../plugins/cors.js'
import demoRoutines from '../plugins/demo-routines.js'
import errors from '../plugins/errors.js'
import history from '../plugins/history.js'
import gatewayNotices from '../plugins/gateway-notices.js'
import homes from '../plugins/homes.js'
import iotClient from '../plugins/iot-client.js'
import jsonOutput from '../plugins/json-output.js'
import keySync from '../plugins/key-sync.js'
import logins from '../plugins/logins.js'
import mcp from '../plugins/mcp.js'
import metrics from '../plugins/metrics.js'
import notices from '../plugins/notices.js'
import oauth from '../plugins/oauth.js'
import projects from '../plugins/projects.js'
import queue from '../plugins/queue.js'
import rateLimit from '../plugins/rate-limit.js'
import schedules from '../plugins/schedules.js'
import store from '../plugins/store.js'
import transports from '../plugins/transports.js'
import views from '../plugins/views.js'
import accountRoutes from '../routes/account/index.js'
import apiDocsRoutes from '../routes/api-docs.js'
import assetRoutes from '../routes/assets.js'
import clientIdRoutes from '../routes/client-id.js'
import interactionRoutes from '../routes/interaction.js'
import jsonRpcRoutes from '../routes/json-rpc.js'
import landingRoutes from '../routes/landing.js'
import mcpRoutes from '../routes/mcp/index.js'
import oauthRoutes from '../routes/oauth.js'
import operationsRoutes from '../routes/operations.js'
import passwordLoginRoutes from '../routes/password-login.js'
import playgroundRoutes from '../routes/playground.js'
import privacyRoutes from '../routes/privacy.js'
import restRoutes from '../routes/rest.js'
import sseRoutes from '../routes/sse.js'
import websocketRoutes from '../routes/websocket.js'
import wellKnownRoutes from '../routes/well-known.js'
import type { Settings } from './settings/config.js'
import { withoutTrailingSlashes } from './base/url-path.js'
import type { GatewayOptions } from './base/gateway-options.js'

declare module 'fastify' {
  interface FastifyInstance {
    settings: Settings
    /** `BASE_URL` and the route prefix, without a trailing slash. Every URL given out starts with it. */
    baseUrl: string
    gatewayOptions: GatewayOptions
  }
}

/** The whole gateway, in the scope that registers it. */
export const gatewayScope = fp<GatewayOptions & { settings: Settings }>(
  async (fastify, { settings, ...options }) => {
    const prefix = withoutTrailingSlashes((options.prefix ?? '').replace(/^\/*/, '/'))
    fastify.decorate('settings', settings)
    fastify.decorate('baseUrl', settings.BASE_URL + prefix)
    fastify.decorate('gatewayOptions', options)

    await fastify.register(errors)
    await fastify.register(jsonOutput)
    await fastify.register(metrics)
    await fastify.register(store)
    await fastify.register(projects)
    await fastify.register(iotClient)
    await fastify.register(queue)
    await fastify.register(rateLimit)
    await fastify.register(views)
    await fastify.register(connections)
    await fastify.register(choices)
    await fastify.register(notices)
    await fastify.register(bearer)
    await fastify.register(keySync)
    await fastify.register(logins)
    await fastify.register(oauth)
    await fastify.register(homes)
    await fastify.register(history)
    await fastify.register(gatewayNotices)
    await fastify.register(schedules)
    await fastify.register(demoRoutines)
    await fastify.register(catalog)
    await fastify.register(admission)
    await fastify.register(authenticate)
    await fastify.register(mcp)
    await fastify.register(transports)

    await fastify.register(routes, { prefix })
    // RFC 8414 and RFC 9728 put a server's path after the well-known name. OpenID Connect puts it before.
    await fastify.register(discoveryRoutes, { prefix: '/.well-known', suffix: prefix })
    if (prefix) await fastify.register(discoveryRoutes, { prefix: `${prefix}/.well-known`, suffix: '' })
  },
  { name: 'gateway-scope' },
)

async function routes(fastify: FastifyInstance): Promise<void> {
  // Each scope declares the bodies that it takes, whatever an embedding app has added.
  fastify.removeContentTypeParser('application/x-www-form-urlencoded')
  await fastify.register(cors)
  await fastify.register(operationsRoutes)
  await fastify.register(mcpRoutes)
  await fastify.register(restRoutes)
  await fastify.register(jsonRpcRoutes)
  await fastify.register(sseRoutes)
  await fastify.register(websocketRoutes)
  await fastify.register(publicRoutes)
}

async function discoveryRoutes(fastify: FastifyInstance, { suffix }: { suffix: string }): Promise<void> {
  await fastify.register(cors)
  await fastify.register(wellKnownRoutes, { suffix })
}

/** What can be reached without a token: OAuth and the pages. */
async function publicRoutes(fastify: FastifyInstance): Promise<void> {
  fastify.addHook('onRequest', fastify.limitAddress)
  await fastify.register(assetRoutes)
  await fastify.register(landingRoutes)
  await fastify.register(privacyRoutes)
  await fastify.register(playgroundRoutes)
  await fastify.register(apiDocsRoutes)
  await fastify.register(accountRoutes)
  await fastify.register(oauthRoutes)
  await fastify.register(clientIdRoutes)
  await fastify.register(interactionRoutes)
  await fastify.register(passwordLoginRoutes)
}
