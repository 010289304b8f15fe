import type {
  OAuthClientMetadata,
  OAuthClientProvider,
  OAuthDiscoveryState,
  StoredOAuthClientInformation,
  StoredOAuthTokens,
} from '@modelcontextprotocol/client'
import { pageUrl } from './server.js'

interface Stored {
  client: StoredOAuthClientInformation
  tokens: StoredOAuthTokens
  discovery: OAuthDiscoveryState
  verifier: string
  state: string
  /** The login page's code, until it has been exchanged for tokens. */
  grant: { authorizationCode: string; iss?: string }
  /** The fragment to open again after signing in. */
  place: string
}

/** The sign-in is kept in session storage, so that closing the tab forgets the tokens. */
export function recall(): Partial<Stored> {
  return JSON.parse(sessionStorage.getItem(pageUrl) ?? '{}') as Partial<Stored>
}

export function remember(changes: Partial<Stored>): void {
  sessionStorage.setItem(pageUrl, JSON.stringify({ ...recall(), ...changes }))
}

export function forget(): void {
  sessionStorage.removeItem(pageUrl)
}

/** The SDK's view of what is stored. `onLoginNeeded` gets the URL of the login page. */
export function oauthProvider(onLoginNeeded: (url: URL) => void): OAuthClientProvider {
  const clientMetadata: OAuthClientMetadata = {
    client_name: 'Playground',
    redirect_uris: [pageUrl],
    grant_types: ['authorization_code', 'refresh_token'],
    token_endpoint_auth_method: 'none',
  }
  return {
    redirectUrl: pageUrl,
    clientMetadata,
    state: () => recall().state ?? '',
    clientInformation: () => recall().client,
    saveClientInformation: (client) => remember({ client }),
    tokens: () => recall().tokens,
    saveTokens: (tokens) => remember({ tokens }),
    discoveryState: () => recall().discovery,
    saveDiscoveryState: (discovery) => remember({ discovery }),
    codeVerifier: () => recall().verifier ?? '',
    saveCodeVerifier: (verifier) => remember({ verifier }),
    invalidateCredentials: (scope) => (scope === 'all' ? forget() : remember({ [scope]: undefined })),
    redirectToAuthorization: onLoginNeeded,
  }
}
