import type { JWT } from '@fastify/jwt'
import { decodeProtectedHeader } from 'jose'
import { LRUCache } from 'lru-cache'
import { upTo } from '../base/cache-size.js'
import { SCOPES, type Caller } from '../base/caller.js'
import { GatewayError } from '../base/errors.js'
import type { Project } from '../base/project.js'
import type { ChoiceStore } from '../home/choices/choice-store.js'
import type { Projects } from '../projects/projects.js'
import type { AccessTokenPayload } from './access-token.js'
import type { Connections } from './connections.js'
import type { SigningKeys } from './signing-keys.js'

export interface AccessClaims {
  projectId: string
  userId: string
  connectionId: string
  clientId: string
  scopes: readonly string[]
  /** Milliseconds since the epoch. */
  expiresAt: number
}

export interface BearerDependencies {
  baseUrl: string
  /** Set up to check the algorithm, type and issuer. */
  jwt: JWT
  /** The id of the key that `jwt` has parsed already. Any other key is parsed again for each token. */
  jwtKeyId: string
  signingKeys: SigningKeys
  connections: Connections
  choices: ChoiceStore
  projects: Projects
}

/** Checks access tokens, for every transport. */
export class Bearer {
  // @fastify/jwt caches only for the key it started with, which would leave every replica slow after a rotation.
  readonly #verified = new LRUCache<string, AccessClaims>({ ...upTo(20_000), ttl: 600_000 })

  readonly #resourceMetadataUrl: string

  constructor(private readonly dependencies: BearerDependencies) {
    const { origin } = new URL(dependencies.baseUrl)
    this.#resourceMetadataUrl = `${origin}/.well-known/oauth-protected-resource${dependencies.baseUrl.slice(origin.length)}`
  }

  /** Checks the token itself, but not its connection. `project` is the one that the request's URL names, if any. */
  verify(token: string | undefined, project?: Project): AccessClaims {
    if (!token) throw unauthenticated('This request needs an access token. Sign in first.')
    const claims = this.claimsOf(token)
    // `oidc-provider` sets the expiry by the system clock, so this must not use the shared clock.
    if (claims.expiresAt <= Date.now())
      throw unauthenticated('The access token has expired. Refresh it, or sign in again.')
    if (project && project.id !== claims.projectId) {
      throw unauthenticated('The access token is for another project. Sign in to this one.')
    }
    return claims
  }

  /** Says whom a token was issued to, even if it has expired. Never admit a request on this alone. */
  claimsOf(token: string): AccessClaims {
    return this.#verified.get(token) ?? this.#verifySignature(token)
  }

  /**
   * Reads the connection for every request, so that ending it or changing its rights works at once on every replica.
   */
  async admit(claims: AccessClaims): Promise<Caller> {
    const { connections, choices, projects } = this.dependencies
    const { connectionId, scopes } = claims
    const handChoicesTo = choices.readAhead(claims)
    const connection = await connections.findRights(connectionId)
    const project = connection && projects.restore(connection.projectId, connection.apiKey)
    if (!project) throw unauthenticated('This connection has ended. Sign in again.')
    connections.noteUse(connection)
    const { userId, clientId, readOnly, allowUnlock } = connection
    const caller = { project, userId, connectionId, clientId, scopes, readOnly, allowUnlock }
    handChoicesTo(caller)
    return caller
  }

  /** The `WWW-Authenticate` value for a protected path such as `/mcp/acme`. */
  challenge(protectedPath: string, error?: 'invalid_token' | 'insufficient_scope'): string {
    // The path can come from a request, and must not close the quotes.
    const path = protectedPath.replace(/[^!#-[\]-~]+/g, (text) => encodeURIComponent(Buffer.from(text).toString()))
    const metadata = this.#resourceMetadataUrl + path
    return `Bearer ${error ? `error="${error}", ` : ''}resource_metadata="${metadata}", scope="${SCOPES.join(' ')}"`
  }

  #verifySignature(token: string): AccessClaims {
    const { aud, sub, exp, project, connection, client_id, scope } = this.#payloadOf(token)
    if (typeof aud !== 'string' || !aud.startsWith(`${this.dependencies.baseUrl}/`)) {
      throw unauthenticated('The access token is for another server. Sign in to this one.')
    }
    const claims = {
      projectId: project,
      userId: sub,
      connectionId: connection,
      clientId: client_id,
      scopes: scope.split(' '),
      expiresAt: exp * 1000,
    }
    this.#verified.set(token, claims)
    return claims
  }

  #payloadOf(token: string): AccessTokenPayload {
    const { jwt, jwtKeyId, signingKeys } = this.dependencies
    try {
      const { kid } = decodeProtectedHeader(token)
      const key = signingKeys.trusted.find(({ jwk }) => jwk.kid === kid)
      if (!key) throw new Error('The token names no trusted signing key')
      return jwt.verify<AccessTokenPayload>(token, kid === jwtKeyId ? undefined : { key: key.publicPem })
    } catch (cause) {
      throw unauthenticated('The access token is not valid. Sign in again.', cause)
    }
  }
}

function unauthenticated(message: string, cause?: unknown): GatewayError {
  return new GatewayError('unauthenticated', message, { cause })
}
