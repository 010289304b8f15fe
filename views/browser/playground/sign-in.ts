import { auth, OAuthError, type StoredOAuthClientInformation } from '@modelcontextprotocol/client'
import { forget, oauthProvider, recall, remember } from './credentials.js'
import { PlaygroundError } from './problems.js'
import { mcpUrl, pageUrl, revokeUrl } from './server.js'
import { text } from './texts.js'

const OUTAGE_CODES = ['server_error', 'temporarily_unavailable', 'too_many_requests']

const provider = oauthProvider((url) => location.assign(url))

export async function startSignIn(): Promise<void> {
  if (!window.isSecureContext) throw new PlaygroundError(text.insecure)
  const client = await registeredClient()
  forget()
  remember({ client, state: crypto.randomUUID(), place: location.hash })
  await auth(provider, { serverUrl: mcpUrl })
}

/** The registration of an earlier sign-in, unless the gateway has forgotten it. Its login page would be a dead end. */
async function registeredClient(): Promise<StoredOAuthClientInformation | undefined> {
  const client = JSON.parse(localStorage.getItem(pageUrl) ?? 'null') as StoredOAuthClientInformation | null
  // Revoking a token that does not exist changes nothing, and succeeds only for a known client (RFC 7009, 2.2).
  return client && (await revoke('none', client)) ? client : undefined
}

/** Takes the login page's answer out of the address, if this page load carries one. */
export function takeLoginAnswer(): void {
  const answer = new URLSearchParams(location.search)
  if (!answer.has('code') && !answer.has('error')) return

  const { state, place = '' } = recall()
  history.replaceState(null, '', pageUrl + place)
  if (answer.get('state') !== state) throw new PlaygroundError(text.foreignAnswer)
  remember({ state: undefined, place: undefined })

  const authorizationCode = answer.get('code')
  if (!authorizationCode)
    throw new PlaygroundError(answer.get('error') === 'access_denied' ? text.cancelled : text.signInFailed)
  remember({ grant: { authorizationCode, iss: answer.get('iss') ?? undefined } })
}

/** Exchanges the login page's code for tokens. After an outage the code is kept, so that the user can try again. */
export async function finishSignIn(): Promise<void> {
  const { grant, client } = recall()
  if (!grant) return
  try {
    await auth(provider, { serverUrl: mcpUrl, ...grant })
  } catch (error) {
    if (error instanceof TypeError || (error instanceof OAuthError && OUTAGE_CODES.includes(error.code))) throw error
    forget()
    throw new PlaygroundError(text.signInFailed, { cause: error })
  }
  remember({ grant: undefined })
  localStorage.setItem(pageUrl, JSON.stringify(client))
}

/** Ends the connection at the gateway too, so that a copied token stops working. */
export async function signOut(): Promise<void> {
  const { tokens, client } = recall()
  if (tokens && client) {
    await revoke(tokens.refresh_token ?? tokens.access_token, client).catch((cause: unknown) => {
      throw new PlaygroundError(text.signOutFailed, { cause })
    })
  }
  forget()
}

/** Revokes a token. It gives false if the gateway does not know the client, and throws in an outage. */
async function revoke(token: string, { client_id }: StoredOAuthClientInformation): Promise<boolean> {
  const response = await fetch(revokeUrl, { method: 'POST', body: new URLSearchParams({ token, client_id }) })
  if (response.ok || response.status === 400 || response.status === 401) return response.ok
  throw new Error(await response.text())
}
