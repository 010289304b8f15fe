import type { FastifyReply, FastifyRequest } from 'fastify'
import { GatewayError } from '../src/base/errors.js'
import { isPageVisit } from '../src/transports/http/accepts.js'

export async function notFound(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  if (isPageVisit(request)) return reply.page('message', { kind: 'missing' }, { status: 404 })
  const { baseUrl, settings } = request.server
  const hint =
    request.url.endsWith('/api/auth/login') && !settings.ENABLE_PASSWORD_LOGIN
      ? 'It is served only with ENABLE_PASSWORD_LOGIN=true.'
      : `The MCP endpoint is ${baseUrl}/mcp.`
  throw new GatewayError('not_found', `There is no such route. ${hint}`)
}
