import { errors, type KoaContextWithOIDC } from 'oidc-provider'
import { isLoopback } from '../../base/loopback.js'
import type { Clients } from '../clients/clients.js'
import type { Resources } from '../resource.js'
import { chooseScopes, includesScope, scopeText } from '../scopes.js'

/** These parameters would change nothing, since every authorization shows the login page and asks for the password. */
const IGNORED = ['id_token_hint', 'acr_values', 'claims', 'claims_locales', 'login_hint']
const ONLY_WITH_OPENID = ['nonce', 'max_age']
/** Anyone can make the gateway store a request's parameters. With this limit, the sealed record stays under 8 KiB. */
const MAX_PARAMETER_KIB = 5

/** Turns an authorization request as real clients send it into one that the provider accepts. */
export function normaliseAuthorizationQuery(query: string, resources: Resources): string {
  const params = new URLSearchParams(query)

  const requested = params.getAll('scope').join(' ')
  const openid = includesScope(requested, 'openid')
  params.set('scope', scopeText(chooseScopes(requested), openid))

  for (const name of openid ? IGNORED : [...IGNORED, ...ONLY_WITH_OPENID]) params.delete(name)
  if (params.get('prompt') !== 'none') params.delete('prompt')

  const resource = chooseResource(params.getAll('resource').filter(Boolean), resources)
  if (resource) params.set('resource', resource)

  if (Buffer.byteLength(JSON.stringify([...params])) > MAX_PARAMETER_KIB * 1024) {
    throw new errors.InvalidRequest(
      `the parameters, such as state, are larger than the limit of ${MAX_PARAMETER_KIB} KiB`,
    )
  }
  return params.toString()
}

/**
 * Whether an error may be sent to the client's redirect URL before the user has seen a page. Anyone can register any
 * site as a client, and could otherwise use a link to the gateway to lead people there (RFC 9700, 4.11.2).
 */
export async function mayRedirectError(clients: Clients, { oidc }: KoaContextWithOIDC): Promise<boolean> {
  const target = URL.parse(String(oidc.params?.redirect_uri))
  if (target && /^https?:$/.test(target.protocol) && isLoopback(target.host)) return true
  return oidc.client !== undefined && clients.isKnownOrUsed(oidc.client.clientId)
}

/**
 * Picks one resource for a request that names several. Undefined if no one token can serve them all, and then the
 * provider refuses the request.
 */
function chooseResource(requested: string[], resources: Resources): string | undefined {
  const parsed = requested.map((text) => resources.parse(text))
  if (parsed.includes(undefined)) return undefined
  const withProject = parsed.filter((resource) => resource?.project)
  if (new Set(withProject.map((resource) => resource?.project?.id)).size > 1) return undefined
  return (withProject[0] ?? parsed[0])?.url ?? resources.default
}
