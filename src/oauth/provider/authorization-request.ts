import type { Resources } from '../resource.js'
import { chooseScopes, names, scopeText } from '../scopes.js'

/** Every authorization shows the login page and asks for the password, so these have nothing to steer. */
const IGNORED = ['id_token_hint', 'acr_values', 'claims', 'claims_locales']
const ONLY_WITH_OPENID = ['nonce', 'max_age']

/** Turns an authorization request as real clients send it into one that the provider accepts. */
export function tidyAuthorizationQuery(query: string, resources: Resources): string {
  const params = new URLSearchParams(query)

  const requested = params.getAll('scope').join(' ')
  const openid = names(requested, 'openid')
  params.set('scope', scopeText(chooseScopes(requested), openid))

  for (const name of openid ? IGNORED : [...IGNORED, ...ONLY_WITH_OPENID]) params.delete(name)
  if (params.get('prompt') !== 'none') params.delete('prompt')

  const resource = chooseResource(params.getAll('resource').filter(Boolean), resources)
  if (resource) params.set('resource', resource)
  return params.toString()
}

/** Undefined when they cannot be served together, which leaves the refusal to the provider. */
function chooseResource(requested: string[], resources: Resources): string | undefined {
  const parsed = requested.map((text) => resources.parse(text))
  if (parsed.includes(undefined)) return undefined
  const withProject = parsed.filter((resource) => resource?.project)
  if (new Set(withProject.map((resource) => resource?.project?.id)).size > 1) return undefined
  return (withProject[0] ?? parsed[0])?.url ?? resources.default
}
