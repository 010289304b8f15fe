import { randomUUID } from 'node:crypto'
import { SignJWT } from 'jose'
import type { Connection } from './connection.js'
import { SIGNING_ALGORITHM, type SigningKey } from './signing-keys.js'

export const ACCESS_TOKEN_TYPE = 'at+jwt'
/** The client of every connection that `/api/auth/login` opens. No OAuth client can have this id. */
export const SCRIPT_CLIENT_ID = 'password-login'

/** RFC 9068's claims, and the two of `connectionClaims`. */
export interface AccessTokenPayload {
  iss: string
  aud: string
  sub: string
  exp: number
  client_id: string
  scope: string
  project: string
  connection: string
}

export function connectionClaims(connection: Connection): Pick<AccessTokenPayload, 'project' | 'connection'> {
  return { project: connection.projectId, connection: connection.id }
}

/** Signs the only token of a password login. The provider signs all other access tokens, in the same form. */
export function signAccessToken(connection: Connection, issuer: string, { jwk }: SigningKey): Promise<string> {
  const { clientId, scopes, userId, resource, lifetime } = connection
  return new SignJWT({ ...connectionClaims(connection), client_id: clientId, scope: scopes.join(' ') })
    .setProtectedHeader({ alg: SIGNING_ALGORITHM, typ: ACCESS_TOKEN_TYPE, kid: jwk.kid })
    .setIssuer(issuer)
    .setAudience(resource)
    .setSubject(userId)
    .setJti(randomUUID())
    .setIssuedAt()
    .setExpirationTime(Math.floor(Date.now() / 1000) + lifetime)
    .sign(jwk)
}
