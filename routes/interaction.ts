import formbody from '@fastify/formbody'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { WRITE_SCOPE } from '../src/base/caller.js'
import { isRecord } from '../src/base/json.js'
import type { PendingLogin } from '../src/oauth/authorization-server.js'
import { refusalStatuses } from '../src/oauth/logins.js'
import { sendFailure } from '../src/transports/http/send-answer.js'
import type { LoginPage } from '../src/pages/page-data.js'

type Request = FastifyRequest<{ Params: { uid: string } }>

/** The login page. Its cookie is `SameSite=Lax` and belongs to one request, which is what stops forged posts. */
export default async function interactionRoutes(fastify: FastifyInstance): Promise<void> {
  const { baseUrl, logins, oauth, projects } = fastify
  fastify.removeAllContentTypeParsers()
  await fastify.register(formbody)
  fastify.setErrorHandler((error, _request, reply) => sendFailure(reply, error))

  function show(
    request: Request,
    reply: FastifyReply,
    login: PendingLogin,
    filled?: Partial<LoginPage>,
  ): Promise<void> {
    const { clientName, redirectHost: returnHost, project, scopes } = login
    const mayControl = scopes.includes(WRITE_SCOPE) && !project?.readOnly
    const action = `${baseUrl}/interaction/${request.params.uid}`
    return reply.page(
      'login',
      { action, clientName, returnHost, mayControl, askProject: !project, ...filled },
      { project },
    )
  }

  fastify.get('/interaction/:uid', async (request: Request, reply) => {
    return show(request, reply, await oauth.pendingLogin(request.params.uid, request.raw, reply.raw))
  })

  fastify.post('/interaction/:uid', async (request: Request, reply) => {
    const login = await oauth.pendingLogin(request.params.uid, request.raw, reply.raw)
    const { email, password, projectName, denied, ...rights } = readForm(request.body)
    if (denied) return reply.redirect(await login.deny(), 303)

    const project = login.project ?? projects.resolve(projectName)
    const filled = { email, ...rights, projectAlias: project?.configured ? project.id : undefined }
    if (!email || !password || (!project && !projectName)) {
      return show(request, reply.code(400), login, { ...filled, failure: 'missing_fields' })
    }
    if (!project) return show(request, reply.code(400), login, { ...filled, failure: 'unknown_project' })

    const result = await logins.attempt({ project, email, password, address: request.ip })
    if (result.outcome !== 'ok') {
      const { outcome: failure, retryAfterSeconds } = result
      if (retryAfterSeconds) reply.header('retry-after', retryAfterSeconds)
      return show(request, reply.code(refusalStatuses[failure]), login, { ...filled, failure, retryAfterSeconds })
    }
    const { userId, refreshToken: cloudRefreshToken } = result.session
    return reply.redirect(await login.allow(project, { userId, cloudRefreshToken, ...rights }), 303)
  })
}

interface LoginForm {
  email: string
  password: string
  projectName: string
  denied: boolean
  readOnly: boolean
  allowUnlock: boolean
}

function readForm(body: unknown): LoginForm {
  const field = (name: string): string => (isRecord(body) && typeof body[name] === 'string' ? body[name] : '')
  const ticked = (name: string): boolean => /^(on|true|yes|1)$/i.test(field(name))
  return {
    email: field('email').trim(),
    password: field('password'),
    projectName: field('project').trim(),
    denied: !['allow', ''].includes(field('decision')),
    readOnly: ticked('read_only'),
    allowUnlock: ticked('allow_unlock'),
  }
}
