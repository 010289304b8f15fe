import { decodeJwt } from 'jose'
import { CloudError } from './cloud-error.js'
import { asText, recordsIn } from './fields.js'
import type { SignIn } from './records.js'

/**
 * Reads the user's id from the cloud's access token. The token came straight from the cloud, so its signature is not
 * checked.
 */
export function decodeSignIn(body: unknown, previousRefreshToken?: string): SignIn {
  const [tokens = {}] = recordsIn(body)
  const userId = userIdIn(asText(tokens.access_token) ?? '')
  const refreshToken = asText(tokens.refresh_token) ?? previousRefreshToken
  // An unreadable answer must not count as a refusal, because a refusal ends the user's connection.
  if (!userId || !refreshToken) throw new CloudError('malformed')
  return { userId, refreshToken }
}

function userIdIn(accessToken: string): string | undefined {
  try {
    const claims = decodeJwt(accessToken)
    return asText(claims.user_id) ?? asText(claims.sub)
  } catch {
    return undefined
  }
}
