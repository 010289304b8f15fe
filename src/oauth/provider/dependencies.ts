import type { Clients } from '../clients/clients.js'
import type { Bearer } from '../bearer.js'
import type { RefreshTokens } from '../refresh-tokens.js'
import type { RenewalParts } from '../renewals.js'
import type { Resources } from '../resource.js'
import type { SigningKeys } from '../signing-keys.js'

/** What the provider's settings and adapters call on. */
export interface ProviderParts extends RenewalParts {
  baseUrl: string
  settings: RenewalParts['settings'] & { ACCESS_TOKEN_TTL: number }
  bearer: Bearer
  clients: Clients
  refreshTokens: RefreshTokens
  resources: Resources
  signingKeys: SigningKeys
}
