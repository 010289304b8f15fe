import { errors, interactionPolicy } from 'oidc-provider'
import type { ClientMetadata, Configuration, KoaContextWithOIDC, ResourceServer } from 'oidc-provider'
import { SCOPES } from '../../base/caller.js'
import { normaliseMetadata } from '../clients/metadata.js'
import { lifetimes } from '../lifetimes.js'
import { SIGNING_ALGORITHM, type SigningKey } from '../signing-keys.js'
import { createAdapters } from './adapters.js'
import type { ProviderDependencies } from './dependencies.js'
import { RESUME_COOKIE } from './resume.js'
import { connectionLifetime, createFindAccount, extraTokenClaims } from './token-request.js'

const OFF = { enabled: false }
const ASSIGNED_METADATA = ['client_id', 'client_id_issued_at', 'client_secret', 'client_secret_expires_at']
/** The store keeps each client assertion's id until the assertion expires, so its lifetime needs a limit. */
const MAX_ASSERTION_SECONDS = 86_400

/** The configuration of `oidc-provider`. The first of `keys` signs new tokens. */
export function configure(dependencies: ProviderDependencies, keys: SigningKey[]): Configuration {
  const { baseUrl, clients, keyring, settings } = dependencies
  // The login page also asks for consent, so the provider needs no consent step of its own.
  const policy = interactionPolicy.base()
  policy.remove('consent')

  return {
    adapter: createAdapters(dependencies),
    jwks: { keys: keys.map(({ jwk }) => jwk) },
    cookies: { names: { resume: RESUME_COOKIE }, keys: [keyring.secret('oauth-cookies')] },
    routes: { authorization: '/authorize', registration: '/register', revocation: '/revoke' },
    interactions: { policy, url: (_ctx, { uid }) => `${baseUrl}/interaction/${uid}` },
    discovery: { client_id_metadata_document_supported: true },
    features: {
      devInteractions: OFF,
      dPoP: OFF,
      pushedAuthorizationRequests: OFF,
      rpInitiatedLogout: OFF,
      rpMetadataChoices: OFF,
      userinfo: OFF,
      registration: { enabled: true, issueRegistrationAccessToken: false },
      revocation: { enabled: true, allowedPolicy: (_ctx, client, token) => token.clientId === client.clientId },
      resourceIndicators: { getResourceServerInfo: (ctx, resource) => describeResource(dependencies, ctx, resource) },
    },

    scopes: ['openid', 'offline_access', ...SCOPES],
    responseTypes: ['code'],
    pkce: { required: () => true },
    clientAuthMethods: ['none', 'client_secret_basic', 'client_secret_post', 'private_key_jwt'],
    clientDefaults: { id_token_signed_response_alg: SIGNING_ALGORITHM },
    extraClientMetadata: { properties: ['token_endpoint_auth_methods_supported'], validator: normaliseRegistration },
    assertJwtClientAuthClaimsAndHeader(_ctx, { exp }) {
      if (Number(exp) > Date.now() / 1000 + MAX_ASSERTION_SECONDS) {
        throw new errors.InvalidClientAuth('the client assertion must expire within a day')
      }
    },
    // With these features, a client's key set is all that the provider ever fetches.
    fetch: async (url) => Response.json(await clients.keySet(url as string)),
    // The gateway's own CORS settings have been applied already.
    clientBasedCORS: () => true,

    findAccount: createFindAccount(dependencies),
    extraTokenClaims,
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    ttl: {
      AccessToken: settings.ACCESS_TOKEN_TTL,
      IdToken: settings.ACCESS_TOKEN_TTL,
      RefreshToken: connectionLifetime(dependencies),
      AuthorizationCode: lifetimes.authorizationCode,
      Interaction: lifetimes.loginPage,
      Session: lifetimes.loginPage,
    },
    // The route decides whether an error is sent as a page or as JSON.
    renderError: (ctx, out) => void (ctx.body = out),
  }
}

function describeResource(
  { resources }: ProviderDependencies,
  ctx: KoaContextWithOIDC,
  resource: string,
): ResourceServer {
  if (Array.isArray(ctx.oidc.params?.resource) || resources.parse(resource)?.url !== resource) {
    throw new errors.InvalidTarget(`resource must be one MCP URL of this server, such as ${resources.default}`)
  }
  return { scope: SCOPES.join(' '), accessTokenFormat: 'jwt' }
}

/** Cleans up a registration before the provider validates it. The provider passes `ctx` only during a registration. */
function normaliseRegistration(
  ctx: KoaContextWithOIDC | undefined,
  _key: string,
  _value: unknown,
  client: ClientMetadata,
): void {
  if (!ctx?.oidc.body) return
  const metadata = normaliseMetadata(ctx.oidc.body)
  // RFC 7591 gives a secret to a client that names no method, but not every such client expects one.
  if (!metadata.token_endpoint_auth_method)
    metadata.token_endpoint_auth_methods_supported = ['client_secret_basic', 'none']
  for (const key of Object.keys(client)) if (!ASSIGNED_METADATA.includes(key)) delete client[key]
  Object.assign(client, metadata)
}
