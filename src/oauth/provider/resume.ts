import type { KoaContextWithOIDC } from 'oidc-provider'
import { hasTokens } from '../connection.js'
import type { ProviderDependencies } from './dependencies.js'

/** The provider finds the request to resume by its cookie, so the path needs no id. */
export const RESUME_PATH = '/authorize/resume'
export const RESUME_COOKIE = '_interaction_resume'

/**
 * A second tap on "Sign in and allow" cancels the browser's first trip back to the client. So the browser keeps the
 * cookie with which it can make that trip again, and gets a new code for the same connection.
 */
export function keepResumeCookie({ res }: KoaContextWithOIDC): void {
  const cookies = [res.getHeader('set-cookie') ?? []].flat().map(String)
  res.setHeader(
    'set-cookie',
    cookies.filter((cookie) => !cookie.startsWith(RESUME_COOKIE)),
  )
}

/** The login page's address, if this request's client has its tokens already and so must get no further code. */
export async function finishedLoginPage(
  { baseUrl, connections }: ProviderDependencies,
  { oidc }: KoaContextWithOIDC,
): Promise<string | undefined> {
  const { uid, result } = oidc.entities.Interaction ?? {}
  const grantId = result?.consent?.grantId
  if (!grantId) return undefined
  const connection = await connections.find(grantId)
  return !connection || hasTokens(connection) ? `${baseUrl}/interaction/${uid}` : undefined
}
