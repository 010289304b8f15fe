import fp from 'fastify-plugin'
import type { Catalog } from './catalog/catalog.js'
import type { GatewayOptions } from './base/gateway-options.js'
import { gatewayScope } from './gateway.js'
import { loadSettings } from './settings/load.js'

export { Type } from '@sinclair/typebox'
export type { Caller } from './base/caller.js'
export type { Catalog } from './catalog/catalog.js'
export { definePrompt, defineResource, defineTool } from './catalog/define.js'
export type { Call, ContentBlock, Context, ErrorMapper, Guard, Hooks, Interceptor, Item } from './catalog/define.js'
export { GatewayError, type ErrorCode } from './base/errors.js'

declare module 'fastify' {
  interface FastifyInstance {
    catalog: Catalog
  }
}

export interface GatewayPluginOptions extends GatewayOptions {
  /** The settings, under the names that they have in the environment. The default is `process.env`. */
  env?: Record<string, string | undefined>
}

/** The gateway as a Fastify plugin. It adds its routes and `catalog` to the app, and keeps all else to itself. */
export const gateway = fp<GatewayPluginOptions>(
  async (app, { env = process.env, ...options }) => {
    const settings = loadSettings({ env })
    await app.register(async (scope) => {
      await scope.register(gatewayScope, { ...options, settings })
      app.decorate('catalog', scope.catalog)
    })
  },
  { name: 'iot-cloud-mcp', fastify: '5.x' },
)

export default gateway
