import type { ClientMetadata } from 'oidc-provider'
import { normaliseMetadata, type Json } from './metadata.js'

const MAX_URL_LENGTH = 512

/** Whether a client id is the URL of a client ID metadata document: https, with a path, and in its one normal form. */
export function isDocumentUrl(clientId: string): boolean {
  const url = clientId.length <= MAX_URL_LENGTH ? URL.parse(clientId) : null
  return url?.protocol === 'https:' && url.pathname !== '/' && url.origin + url.pathname + url.search === clientId
}

/** Throws, with the reason, unless the document is one that this URL may serve. */
export function readDocument(url: string, document: Json): ClientMetadata {
  if (document.client_id !== url) throw new Error('its client_id is not its own URL')
  if ('client_secret' in document) throw new Error('it holds a client_secret')

  const listed = [document.token_endpoint_auth_method, document.token_endpoint_auth_methods_supported]
    .flat()
    .filter(Boolean)
  const methods = (['private_key_jwt', 'none'] as const).filter((method) => listed.includes(method))
  if (listed.length > 0 && methods.length === 0) throw new Error('it must authenticate by none or private_key_jwt')

  return {
    ...normaliseMetadata(document),
    client_id: url,
    token_endpoint_auth_method: methods[0] ?? 'none',
    token_endpoint_auth_methods_supported: methods,
  }
}
