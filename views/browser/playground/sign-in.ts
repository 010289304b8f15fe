import { auth, type StoredOAuthClientInformation } from '@modelcontextprotocol/client'
import { forget, oauthProvider, recall, remember } from './credentials.js'
import { mcpUrl, pageUrl } from './server.js'
import { text } from './texts.js'

const provider = oauthProvider((url) => location.assign(url))

export async function startSignIn(): Promise<void> {
  if (!window.isSecureContext) throw new Error(text.insecure)
  // A registration is put back only after it has worked, so one that the gateway has lost is tried just once.
  const client = JSON.parse(localStorage.getItem(pageUrl) ?? 'null') as StoredOAuthClientInformation | null
  localStorage.removeItem(pageUrl)
  forget()
  remember({ client: client ?? undefined, state: crypto.randomUUID(), place: location.hash })
  await auth(provider, { serverUrl: mcpUrl })
}

/** Takes the login page's answer, if this page load carries one. */
export async function finishSignIn(): Promise<void> {
  const answer = new URLSearchParams(location.search)
  if (!answer.has('code') && !answer.has('error')) return

  const { state, place = '', client } = recall()
  history.replaceState(null, '', pageUrl + place)
  if (answer.get('state') !== state) throw new Error(text.foreignAnswer)
  remember({ state: undefined, place: undefined })

  const authorizationCode = answer.get('code')
  if (!authorizationCode) {
    const error = answer.get('error')
    throw new Error(error === 'access_denied' ? text.cancelled : `${error}: ${answer.get('error_description') ?? ''}`)
  }
  await auth(provider, { serverUrl: mcpUrl, authorizationCode, iss: answer.get('iss') ?? undefined })
  localStorage.setItem(pageUrl, JSON.stringify(client))
}

/** Ends the connection at the gateway too, so that a copied token stops working. */
export async function signOut(): Promise<void> {
  const { tokens, client, discovery } = recall()
  if (tokens && client && discovery) {
    const body = new URLSearchParams({
      token: tokens.refresh_token ?? tokens.access_token,
      client_id: client.client_id,
    })
    const response = await fetch(`${discovery.authorizationServerUrl}/revoke`, { method: 'POST', body })
    if (!response.ok) throw new Error(text.signOutFailed)
  }
  forget()
}
