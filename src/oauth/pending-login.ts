import type { IncomingMessage, ServerResponse } from 'node:http'
import type Provider from 'oidc-provider'
import { errors, type InteractionResults } from 'oidc-provider'
import type { Project } from '../base/project.js'
import { redirectHostOf } from './clients/metadata.js'
import { hasTokens, type ConnectionDetails } from './connection.js'
import type { ProviderDependencies } from './provider/dependencies.js'
import { chooseScopes, includesScope } from './scopes.js'

type Consent = Pick<ConnectionDetails, 'userId' | 'cloudRefreshToken' | 'readOnly' | 'allowUnlock'>
type Parameters = Record<'client_id' | 'redirect_uri' | 'resource' | 'scope', string>

/** An authorization request that waits for the user. Each decision gives the URL to send the browser to. */
export interface PendingLogin {
  /** Unset if the user must still choose the project. */
  project?: Project
  clientName: string
  redirectHost: string
  scopes: readonly string[]
  /** The query that makes the same authorization request again. */
  query: string
  /** The user has signed in here already, and the client has collected its tokens. Nothing is left to decide. */
  isConnected: boolean
  allow(project: Project, consent: Consent): Promise<string>
  deny(): Promise<string>
}

/** Throws `SessionNotFound` unless this browser began the request, and the request is still open. */
export async function findPendingLogin(
  { clients, connections, projects, resources }: ProviderDependencies,
  provider: Provider,
  { uid, request, response }: { uid: string; request: IncomingMessage; response: ServerResponse },
): Promise<PendingLogin> {
  const interaction = await provider.interactionDetails(request, response)
  if (interaction.uid !== uid) throw new errors.SessionNotFound('the cookie belongs to another login page')

  const params = interaction.params as Parameters
  const resource = resources.parse(params.resource)
  const client = await clients.find(params.client_id)
  if (!resource || !client) throw new errors.SessionNotFound('the project or the client is gone')

  // The form has been sent before, as by a double tap.
  const earlierId = interaction.result?.consent?.grantId
  const earlier = earlierId ? await connections.find(earlierId) : undefined

  const redirectHost = redirectHostOf(params.redirect_uri)
  const shown = { clientName: client.client_name ?? redirectHost, redirectHost }
  const scopes = chooseScopes(params.scope)
  const requested = {
    clientId: params.client_id,
    resource: resource.url,
    scopes,
    openid: includesScope(params.scope, 'openid'),
  }
  const finish = (result: InteractionResults): Promise<string> => provider.interactionResult(request, response, result)

  async function connectionFor(project: Project, consent: Consent): Promise<string> {
    const isSameDecision =
      earlier?.projectId === project.id &&
      (['userId', 'readOnly', 'allowUnlock'] as const).every((name) => earlier[name] === consent[name])
    if (isSameDecision) return earlier.id
    if (earlier) await connections.end(earlier.id)
    return (await connections.open(project, { ...requested, ...shown, ...consent })).id
  }

  return {
    ...shown,
    scopes,
    project: resource.project ?? projects.only(),
    query: new URLSearchParams(params).toString(),
    isConnected: earlier !== undefined && hasTokens(earlier),
    async allow(project, consent) {
      const grantId = await connectionFor(project, consent)
      return finish({ login: { accountId: consent.userId, remember: false }, consent: { grantId } })
    },
    async deny() {
      if (earlier) await connections.end(earlier.id)
      return finish({ error: 'access_denied', error_description: 'the user declined' })
    },
  }
}
