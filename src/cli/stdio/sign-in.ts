import type { FastifyInstance } from 'fastify'
import { SCOPES, STDIO_CLIENT_ID, type Caller } from '../../base/caller.js'
import { now } from '../../base/clock.js'
import { demoLogin } from '../../demo/accounts.js'
import { SetupError } from '../../base/errors.js'
import { lifetimes } from '../../oauth/lifetimes.js'
import type { LoginRefusal } from '../../oauth/logins.js'
import { renewConnection } from '../../oauth/renewals.js'
import { usualProject } from '../../pages/site.js'
import type { Credential } from '../../transports/admission/admission.js'

const refusals: Record<LoginRefusal['outcome'], string> = {
  wrong_password: 'The cloud refused IOT_EMAIL and IOT_PASSWORD. Use the same ones as in your smart-home app.',
  disabled: 'The account of IOT_EMAIL is disabled. Ask your smart-home provider to enable it.',
  throttled: 'Too many failed logins. Wait, then try again.',
  key_rejected: 'The cloud rejects the project key. Check IOT_API_KEY.',
  cloud_unreachable: 'The cloud cannot be reached. Check the network and IOT_API_BASE_URL.',
}

/**
 * Signs the configured user in, and opens an ordinary connection. The credential asks the cloud about the user as often
 * as a client would refresh its token.
 */
export async function signIn(
  app: FastifyInstance,
  rights: Pick<Caller, 'readOnly' | 'allowUnlock'>,
): Promise<Credential> {
  const { settings, projects, connections } = app
  const project = projects.resolve('default') ?? usualProject(app)
  const { email, password } =
    settings.demo && !settings.IOT_EMAIL ? demoLogin : { email: settings.IOT_EMAIL, password: settings.IOT_PASSWORD }
  if (!project || !email || !password) {
    throw new SetupError('stdio needs IOT_API_KEY, IOT_EMAIL and IOT_PASSWORD. Set them, or pass --demo.')
  }
  const login = await app.logins.attempt({ project, email, password, address: '127.0.0.1' })
  if (login.outcome !== 'ok') {
    const hint = settings.demo ? ' IOT_API_BASE_URL is unset, so this was the simulated cloud.' : ''
    throw new SetupError(refusals[login.outcome] + hint)
  }

  const { userId, refreshToken: cloudRefreshToken } = login.session
  const details = {
    userId,
    cloudRefreshToken,
    clientId: STDIO_CLIENT_ID,
    resource: `${app.baseUrl}/mcp`,
    scopes: SCOPES,
  }
  let connection = {
    ...(await connections.open(project, { ...details, ...rights })),
    lifetime: lifetimes.idleConnection,
  }
  await connections.keep(connection)

  let renewing: Promise<void> | undefined
  async function renew(): Promise<void> {
    const renewal = await renewConnection(app, connection)
    if ('connection' in renewal) connection = renewal.connection
  }

  async function renewIfDue(): Promise<void> {
    if (now() - (connection.renewedAt ?? connection.createdAt) >= settings.ACCESS_TOKEN_TTL * 1000) {
      await (renewing ??= renew().finally(() => (renewing = undefined)))
    }
  }

  const { id: connectionId, projectId, clientId, scopes } = connection
  return { projectId, userId, connectionId, clientId, scopes, expiresAt: Infinity, renew: renewIfDue }
}
