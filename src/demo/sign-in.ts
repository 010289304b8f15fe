import { createHmac, randomUUID } from 'node:crypto'
import { UnsecuredJWT } from 'jose'
import { LRUCache } from 'lru-cache'
import type { DemoProject } from './accounts.js'
import { userIdOf } from './ids.js'
import type { Quirks } from './quirks.js'
import { failure, json, type Reply } from './replies.js'
import type { DemoUser } from './user.js'
import type { CloudData } from './cloud-data.js'

/**
 * The endpoints for login and refresh. A refresh token is signed with the password, so it survives a restart but not a
 * change of password.
 */
export class SignIns {
  readonly #spent = new LRUCache<string, true>({ max: 1000 })

  constructor(
    private readonly cloudData: CloudData,
    private readonly quirks: Quirks,
  ) {}

  /**
   * A disabled user can log in here. Rogo does not say whether its cloud stops them, so the gateway must check by
   * itself.
   */
  login(project: DemoProject, { email, password }: Record<string, unknown>): Reply {
    if (typeof email !== 'string' || !email.includes('@')) return failure(400, 'email must be an email', this.quirks)
    const user = this.cloudData.users.get(userIdOf(project, email.toLowerCase()))
    if (!user || user.password !== password) return failure(401, 'Unauthorized', this.quirks)
    return this.#tokens(user, refreshTokenOf(user, randomUUID()))
  }

  refresh(project: DemoProject, { grant_type: grantType, refresh_token: token }: Record<string, unknown>): Reply {
    if (grantType !== 'refresh_token' || typeof token !== 'string') return failure(400, 'Bad grant', this.quirks)
    const [userId = '', nonce = ''] = token.split('.')
    const user = this.cloudData.users.get(userId)
    if (user?.project !== project || token !== refreshTokenOf(user, nonce) || this.#spent.has(token)) {
      return failure(401, 'Unauthorized', this.quirks)
    }
    if (!this.quirks.rotateRefreshTokens) return this.#tokens(user, token)
    this.#spent.set(token, true)
    return this.#tokens(user, refreshTokenOf(user, randomUUID()))
  }

  #tokens({ userId }: DemoUser, refreshToken: string): Reply {
    const jwt = new UnsecuredJWT({ [this.quirks.userIdClaim]: userId }).setIssuedAt().setExpirationTime('1h')
    const tokens = { access_token: `${jwt.encode()}simulated`, token_type: 'Bearer', refresh_token: refreshToken }
    return json({ ...tokens, expires_in: this.quirks.expiresInAsText ? '3600' : 3600 }, 201)
  }
}

function refreshTokenOf({ userId, password }: DemoUser, nonce: string): string {
  const signature = createHmac('sha256', password).update(`${userId}.${nonce}`).digest('base64url')
  return `${userId}.${nonce}.cloud-refresh-${signature}`
}
