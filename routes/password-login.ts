import type { Static } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import jsonBodies from '../plugins/json-bodies.js'
import { SCOPES } from '../src/base/caller.js'
import { GatewayError, type ErrorCode } from '../src/base/errors.js'
import { SCRIPT_CLIENT_ID, signAccessToken } from '../src/oauth/access-token.js'
import type { LoginRefusal } from '../src/oauth/logins.js'
import type { Project } from '../src/base/project.js'
import { Login, Token } from '../src/transports/rest/login-schemas.js'

const refusals: Record<LoginRefusal['outcome'], [ErrorCode, string]> = {
  wrong_password: ['unauthenticated', 'The email or password is wrong.'],
  disabled: ['forbidden', 'This account is disabled. Ask the operator of this service.'],
  throttled: ['rate_limited', 'Too many failed logins. Wait, then try again.'],
  key_rejected: ['cloud_error', "The cloud rejects the project's key. Ask the operator of this service."],
  cloud_unreachable: ['cloud_error', 'The cloud could not be reached, so the password was not checked. Try again.'],
}

export default async function passwordLoginRoutes(fastify: FastifyInstance): Promise<void> {
  const { baseUrl, connections, logins, projects, settings, signingKeys } = fastify
  if (!settings.ENABLE_PASSWORD_LOGIN) return
  await fastify.register(jsonBodies)

  function chooseProject(name = ''): Project {
    const project = name ? projects.resolve(name) : (projects.only() ?? (settings.demo && projects.resolve('demo')))
    if (project) return project
    if (name) throw new GatewayError('not_found', 'There is no such project. Check "project".')
    throw new GatewayError('invalid_arguments', 'Name the project to sign in to in "project".')
  }

  const schema = { body: Login, response: { 200: Token } }
  fastify.post<{ Body: Static<typeof Login> }>('/api/auth/login', { schema }, async ({ body, ip }, reply) => {
    // A misspelled `read_only` must not give a token that can write.
    if (Object.keys(body).some((key) => key !== 'read_only' && /^read.?only$/i.test(key))) {
      throw new GatewayError('invalid_arguments', 'The field is spelled "read_only".')
    }
    const project = chooseProject(body.project?.trim())
    const login = await logins.attempt({ project, email: body.email, password: body.password, address: ip })
    if (login.outcome !== 'ok') {
      throw new GatewayError(...refusals[login.outcome], { retryAfterSeconds: login.retryAfterSeconds })
    }

    const opened = await connections.open(project, {
      userId: login.session.userId,
      clientId: SCRIPT_CLIENT_ID,
      clientName: 'API',
      resource: `${baseUrl}/mcp`,
      scopes: SCOPES,
      readOnly: body.read_only ?? false,
      allowUnlock: body.allow_unlock ?? false,
    })
    const connection = { ...opened, lifetime: settings.ACCESS_TOKEN_TTL }
    await connections.keep(connection)
    const token = await signAccessToken(connection, baseUrl, signingKeys.current)
    void reply.header('cache-control', 'no-store')
    return { access_token: token, token_type: 'Bearer', expires_in: connection.lifetime }
  })
}
