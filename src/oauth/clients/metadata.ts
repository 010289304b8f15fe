import { errors, type AllClientMetadata } from 'oidc-provider'
import { isRecord } from '../../base/json.js'
import { chooseScopes } from '../scopes.js'

const MAX_METADATA_BYTES = 8192
const MAX_NAME_LENGTH = 80
const LOOPBACK_HOSTS = new Set(['localhost', '127.0.0.1', '[::1]'])
/** A browser handles these schemes itself, or sends them unencrypted. Any other unknown scheme belongs to an app. */
const REFUSED_SCHEME = /^(javascript|vbscript|data|blob|file|filesystem|about|view-source|ftp|wss?):$/

export type Json = Record<string, unknown>

/**
 * Reduces what a client says of itself to what this gateway uses. Clients register once with a fixed body and show
 * their users no error, so whatever is empty, unknown or unsupported is dropped rather than refused.
 */
export function normaliseMetadata(given: Json): AllClientMetadata {
  const redirectUris = checkRedirects(given.redirect_uris)
  const signs = [given.token_endpoint_auth_method, given.token_endpoint_auth_methods_supported]
    .flat()
    .includes('private_key_jwt')
  const metadata = {
    client_name: displayName(given.client_name),
    redirect_uris: redirectUris,
    // Only a native client may use its own scheme, or any loopback port.
    application_type: redirectUris.every((uri) => /^https:/i.test(uri)) ? 'web' : 'native',
    grant_types: ['authorization_code', 'refresh_token'],
    response_types: ['code'],
    scope: given.scope ? chooseScopes(given.scope).join(' ') : undefined,
    token_endpoint_auth_method: checkAuthMethod(given.token_endpoint_auth_method),
    ...(signs && (given.jwks ? { jwks: withoutCertificates(given.jwks) } : { jwks_uri: checkKeysUrl(given.jwks_uri) })),
  }
  if (Buffer.byteLength(JSON.stringify(metadata)) > MAX_METADATA_BYTES) {
    throw new errors.InvalidClientMetadata(
      `the client's metadata is larger than the limit of ${MAX_METADATA_BYTES} bytes`,
    )
  }
  return metadata as AllClientMetadata
}

/** Where a redirect leads, as the login page shows it. An app's scheme is kept, or it could pass for a website. */
export function redirectHostOf(redirectUri: string): string {
  const { protocol, host } = new URL(redirectUri)
  if (protocol === 'https:' || protocol === 'http:') return host
  return host ? `${protocol}//${host}` : protocol
}

function checkRedirects(given: unknown): string[] {
  const uris: unknown[] = Array.isArray(given) ? given.filter((uri) => uri !== '') : []
  if (uris.length === 0) throw new errors.InvalidClientMetadata('redirect_uris must be a list of at least one URL')
  return uris.map((uri) => {
    const url = typeof uri === 'string' ? URL.parse(uri) : null
    if (!url) throw new errors.InvalidClientMetadata('redirect_uris must hold only absolute URLs')
    if (REFUSED_SCHEME.test(url.protocol)) {
      throw new errors.InvalidClientMetadata(`redirect_uris must not use the scheme ${url.protocol}`)
    }
    if (url.protocol === 'http:' && !LOOPBACK_HOSTS.has(url.hostname)) {
      throw new errors.InvalidClientMetadata('redirect_uris may use plain http only on loopback')
    }
    return uri as string
  })
}

function checkAuthMethod(given: unknown): string | undefined {
  if (!given) return undefined
  if (typeof given === 'string') return given
  throw new errors.InvalidClientMetadata('token_endpoint_auth_method must be text')
}

/** Keeps only the text fields of each key, which is all that a signature check needs. The other fields can be large. */
function withoutCertificates(given: unknown): { keys: Json[] } {
  const keys = isRecord(given) ? given.keys : undefined
  if (!Array.isArray(keys) || !keys.every(isRecord)) throw new errors.InvalidClientMetadata('jwks must be a key set')
  return { keys: keys.map((key) => Object.fromEntries(Object.entries(key).filter(([, v]) => typeof v === 'string'))) }
}

function checkKeysUrl(given: unknown): string | undefined {
  if (!given) return undefined
  if (typeof given === 'string' && URL.parse(given)?.protocol === 'https:') return given
  throw new errors.InvalidClientMetadata('jwks_uri must be an https URL')
}

/**
 * A client's name without control and direction characters, which could disguise it on the login page or forge a log
 * line.
 */
function displayName(given: unknown): string | undefined {
  if (typeof given !== 'string') return undefined
  const plain = given.replace(/[\p{Cf}\p{Cs}]/gu, '').replace(/[\p{Cc}\s]+/gu, ' ')
  return [...plain.trim()].slice(0, MAX_NAME_LENGTH).join('') || undefined
}
