import type { FastifyReply } from 'fastify'
import type { Project } from '../src/base/project.js'
import { refusalStatuses } from '../src/oauth/logins.js'
import { field } from '../src/pages/form-fields.js'
import type { LoginFailure } from '../src/pages/login-failure.js'
import type { CredentialsForm } from '../src/pages/page-data.js'
import type { SignIn } from '../src/rogo/records.js'

const MAX_EMAIL_LENGTH = 254
/** A mistyped project key is still a secret, so only what is as short and plain as an alias is shown again. */
const LOOKS_LIKE_ALIAS = /^[\p{L}\d _.-]{1,24}$/u

/** What a sign-in form shows again after a failure. It never holds the password or a project key. */
export type Refill = Pick<CredentialsForm, 'email' | 'projectAlias' | 'failure' | 'retryAfterSeconds'>

export type CredentialsCheck = { project: Project; email: string; session: SignIn } | { status: number; refill: Refill }

/** Checks the email and password of the login page or the account page. `project` is the one to sign in to. */
export async function checkCredentials(reply: FastifyReply, project: Project | undefined): Promise<CredentialsCheck> {
  const { body, ip: address, server } = reply.request
  const [email, password] = [field(body, 'email').trim(), field(body, 'password')]
  const refuse = (status: number, failure: LoginFailure, retryAfterSeconds?: number): CredentialsCheck => ({
    status,
    refill: { ...refillFrom(body, project), failure, retryAfterSeconds },
  })
  if (!project && field(body, 'project').trim()) return refuse(400, 'unknown_project')
  if (!project || !email || !password) return refuse(400, 'missing_fields')

  const result = await server.logins.attempt({ project, email, password, address })
  if (result.outcome === 'ok') return { project, email, session: result.session }
  if (result.retryAfterSeconds) reply.header('retry-after', result.retryAfterSeconds)
  return refuse(refusalStatuses[result.outcome], result.outcome, result.retryAfterSeconds)
}

export function refillFrom(body: unknown, project: Project | undefined): Refill {
  const email = field(body, 'email').trim().slice(0, MAX_EMAIL_LENGTH)
  if (project) return { email, projectAlias: project.configured ? project.id : undefined }
  return { email, projectAlias: LOOKS_LIKE_ALIAS.exec(field(body, 'project').trim())?.[0] }
}
