import type { Clients } from '../clients/clients.js'
import type { Bearer } from '../bearer.js'
import type { RefreshTokens } from '../refresh-tokens.js'
import type { RenewalDependencies } from '../renewals.js'
import type { Resources } from '../resource.js'
import type { SigningKeys } from '../signing-keys.js'

/** The parts of the gateway that the provider's configuration and adapters use. */
export interface ProviderDependencies extends RenewalDependencies {
  baseUrl: string
  settings: RenewalDependencies['settings'] & { ACCESS_TOKEN_TTL: number }
  bearer: Bearer
  clients: Clients
  refreshTokens: RefreshTokens
  resources: Resources
  signingKeys: SigningKeys
}
