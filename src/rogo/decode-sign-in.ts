import { decodeJwt } from 'jose'
import { CloudError } from './cloud-error.js'
import { asText, recordsIn } from './fields.js'
import type { SignIn } from './records.js'

/** The access token came straight from the cloud and is only read for the user's id, so its signature is not checked. */
export function decodeSignIn(body: unknown, previousRefreshToken?: string): SignIn {
  const [tokens = {}] = recordsIn(body)
  const userId = userIdIn(asText(tokens.access_token) ?? '')
  const refreshToken = asText(tokens.refresh_token) ?? previousRefreshToken
  // An answer that we cannot read is no refusal: a refusal would end the user's connection.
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
