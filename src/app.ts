import { randomUUID } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import Fastify, { LogController, type FastifyInstance, type FastifyReply } from 'fastify'
import type { DestinationStream } from 'pino'
import { notFound } from '../routes/not-found.js'
import type { Settings } from './settings/config.js'
import { trustedProxies } from './settings/trusted-proxies.js'
import type { GatewayOptions } from './base/gateway-options.js'
import { gatewayScope } from './gateway.js'
import { MAX_BODY_BYTES } from './base/limits.js'
import { createLogger } from './base/logger.js'

export interface AppOptions extends GatewayOptions {
  /** Where the log goes, if not to standard output. */
  logStream?: DestinationStream
}

/** The gateway as an application of its own, ready to listen. */
export async function buildApp(
  settings: Settings,
  { logStream, ...options }: AppOptions = {},
): Promise<FastifyInstance> {
  const app = createServer(settings, logStream)
  app.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id)
    done()
  })
  try {
    await app.register(gatewayScope, { ...options, settings })
    app.setNotFoundHandler(notFound)
    await app.ready()
    return app
  } catch (error) {
    await app.close()
    throw error
  }
}

function createServer(settings: Settings, logStream?: DestinationStream): FastifyInstance {
  return Fastify({
    loggerInstance: createLogger(settings.LOG_LEVEL, logStream),
    // Fastify's own lines hold the URL, and so project keys and authorization codes.
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestId,
    trustProxy: trustedProxies(settings.TRUST_PROXY),
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: 30_000,
    pluginTimeout: 60_000,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 2048 },
    frameworkErrors: (_error, _request, reply: FastifyReply) =>
      void reply.code(400).send({ error: 'invalid_arguments', message: 'The URL is malformed.' }),
  })
}

function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id']
  return typeof given === 'string' && /^[\w.:-]{1,64}$/.test(given) ? given : randomUUID()
}
