import { errors, type ClientMetadata, type FindAccount, type KoaContextWithOIDC } from 'oidc-provider'
import { connectionClaims, SCRIPT_CLIENT_ID } from '../access-token.js'
import type { AccessClaims } from '../bearer.js'
import type { Connection } from '../connection.js'
import { lifetimes } from '../lifetimes.js'
import { renewConnection, type Renewal } from '../renewals.js'
import { chooseScopes, includesScope, scopeText } from '../scopes.js'
import type { ProviderDependencies } from './dependencies.js'

type Context = KoaContextWithOIDC

const servedConnections = new WeakMap<Context, Connection>()

/**
 * The provider allows one authentication method for each client. This picks it anew for each request, so that a client
 * which also lists `none` may use either.
 */
export function chooseAuthMethod(
  ctx: Context | undefined,
  client: ClientMetadata,
): ClientMetadata['token_endpoint_auth_method'] {
  const mayBePublic = [client.token_endpoint_auth_methods_supported].flat().includes('none')
  const params = ctx?.oidc.params
  const hasCredentials = params?.client_assertion ?? params?.client_secret ?? ctx?.headers.authorization
  return mayBePublic && !hasCredentials ? 'none' : client.token_endpoint_auth_method
}

/** Removes stray spaces from a token request's scope. The provider would refuse them, though `/authorize` took them. */
export function normaliseScope(ctx: Context | undefined): void {
  const params = ctx?.oidc.params
  if (typeof params?.scope === 'string') params.scope = params.scope.match(/[\w.:/-]+/g)?.join(' ')
}

/** Drops the scopes that were not granted from a refresh request. Clients repeat whatever they first asked for. */
export function narrowScope(ctx: Context | undefined, { scopes, openid }: Connection): void {
  const params = ctx?.oidc.params
  if (params?.scope)
    params.scope = scopeText(chooseScopes(params.scope, scopes), openid && includesScope(params.scope, 'openid'))
}

/** The provider asks for the account just before it issues tokens, which is the moment to check the connection. */
export function createFindAccount(dependencies: ProviderDependencies): FindAccount {
  return async (ctx, accountId, source) => {
    const account = { accountId, claims: () => ({ sub: accountId }) }
    if (!source?.grantId) return account

    const connection = await dependencies.connections.find(source.grantId)
    if (!connection) throw new errors.InvalidGrant('the connection has ended')
    const clientAuthenticated = ctx.oidc.client?.tokenEndpointAuthMethod !== 'none'
    if (connection.clientAuthenticated && !clientAuthenticated) {
      throw new errors.InvalidClientAuth('this connection was made with client authentication, and needs it to refresh')
    }
    // The code or refresh token was used before. The provider sees that next, and ends the connection.
    if ('consumed' in source && source.consumed) return account

    useGrantedResource(dependencies, ctx, connection)
    const renewal =
      ctx.oidc.params?.grant_type === 'refresh_token'
        ? await renewConnection(dependencies, connection)
        : await keepAfterFirstTokens(dependencies, {
            ...connection,
            clientAuthenticated,
            lifetime: connectionLifetime(dependencies),
          })
    if ('endedBecause' in renewal) throw new errors.InvalidGrant(renewal.endedBecause)
    servedConnections.set(ctx, renewal.connection)
    return account
  }
}

/** Seconds that a connection lives after a refresh: the life of that access token, and then the allowed idle time. */
export function connectionLifetime({ settings }: ProviderDependencies): number {
  return lifetimes.idleConnection + settings.ACCESS_TOKEN_TTL
}

export function extraTokenClaims(ctx: Context): Record<string, string> | undefined {
  const connection = servedConnections.get(ctx)
  return connection && connectionClaims(connection)
}

/** Puts the gateway's form of refresh token in the answer, and notes the use of the one that was given. */
export async function finishTokenResponse(dependencies: ProviderDependencies, ctx: Context): Promise<void> {
  const { refreshTokens } = dependencies
  const { RefreshToken: issued, RotatedRefreshToken: used } = ctx.oidc.entities
  const connectionId = issued?.grantId
  if (!issued || !connectionId) return
  if (used) await refreshTokens.noteUse(String(ctx.oidc.params?.refresh_token), connectionLifetime(dependencies))
  const refreshToken = refreshTokens.encode({ connectionId, serial: issued.jti, parent: used?.jti })
  ctx.body = { ...(ctx.body as object), refresh_token: refreshToken }
}

/**
 * Ends the connection of an access token that is sent to `/revoke`, even an expired one. The provider itself refuses to
 * revoke a JWT. False means that the provider's refusal should be sent.
 */
export async function revokeAccessToken(
  dependencies: ProviderDependencies,
  ctx: Context,
  refusal: unknown,
): Promise<boolean> {
  const authenticated = refusal instanceof errors.UnsupportedTokenType
  const claims = claimsOf(dependencies, ctx.oidc.params?.token)
  // A script has no client to authenticate as, so holding its token is enough.
  const owner = authenticated ? [ctx.oidc.client?.clientId, SCRIPT_CLIENT_ID] : [SCRIPT_CLIENT_ID]
  if (!claims || !owner.includes(claims.clientId)) return authenticated
  await dependencies.connections.end(claims.connectionId)
  return true
}

function claimsOf({ bearer }: ProviderDependencies, token: unknown): AccessClaims | undefined {
  try {
    return typeof token === 'string' ? bearer.claimsOf(token) : undefined
  } catch {
    return undefined
  }
}

async function keepAfterFirstTokens(
  { connections, clients }: ProviderDependencies,
  connection: Connection,
): Promise<Renewal> {
  await clients.keep(connection.clientId)
  return (await connections.keep(connection)) ? { connection } : { endedBecause: 'the connection has ended' }
}

/**
 * All transports are one resource server. So a token request may name any of their URLs, and gets a token for the
 * resource that the user granted.
 */
function useGrantedResource({ resources, projects }: ProviderDependencies, ctx: Context, connection: Connection): void {
  const params = ctx.oidc.params ?? {}
  const projectId = projects.restore(connection.projectId, connection.apiKey)?.id
  // If the project was removed, skip this check: the client should hear that the connection has ended.
  for (const text of projectId ? [params.resource ?? []].flat() : []) {
    const resource = resources.parse(text as string)
    if (!resource || (resource.project && resource.project.id !== projectId)) {
      throw new errors.InvalidTarget('resource is not of the server and project that the user signed in to')
    }
  }
  params.resource = connection.resource
}
