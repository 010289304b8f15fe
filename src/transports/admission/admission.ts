import type { Caller } from '../../base/caller.js'
import { GatewayError } from '../../base/errors.js'
import type { Project } from '../../base/project.js'
import type { Catalog } from '../../catalog/catalog.js'
import { refusalFor } from '../../catalog/hooks/access.js'
import type { Invocation } from '../../catalog/pipeline.js'
import type { AccessClaims, Bearer } from '../../oauth/bearer.js'
import type { Connections } from '../../oauth/connections.js'
import type { Stop } from '../../store/store.js'
import { isCancellation } from '../mcp/message.js'
import { RefusedWrites } from './refused-writes.js'
import { lacksScope } from './scopes.js'
import type { StreamHolder, Streams } from './streams.js'
import type { UserLimit } from './user-limit.js'

type Logger = Invocation['logger']

/** What a token says about its sender. */
export interface Credential extends AccessClaims {
  /** Only stdio has this. It has a login and no token, so it asks the cloud about the user as a token refresh would. */
  renew?: () => Promise<void>
}

/** A credential whose connection has just been checked. It is valid for one request. */
export interface Pass {
  credential: Credential
  caller: Caller
  /** Set if `admit` has already counted the request's first message for the rate limit. */
  firstCounted?: Promise<void>
}

export interface AdmissionDependencies {
  bearer: Bearer
  connections: Connections
  catalog: Catalog
  userLimit: UserLimit
  streams: Streams
}

/** Decides who may enter, on every transport. It checks the token, the connection, the rate limit and the scopes. */
export class Admission {
  readonly #refusedWrites: RefusedWrites

  constructor(private readonly parts: AdmissionDependencies) {
    this.#refusedWrites = new RefusedWrites(parts.catalog)
  }

  /** Checks a token. `project` is the project in the request's URL, if it names one. */
  identify(token: string | undefined, project?: Project): Credential {
    return this.parts.bearer.verify(token, project)
  }

  /** Checks the connection, and counts the request's first message in the same trip to the store. */
  async admit(credential: Credential): Promise<Pass> {
    const { connections, userLimit } = this.parts
    // Count early only for a connection that was alive. Otherwise a disconnected assistant could use up the user's rate
    // limit.
    const firstCounted = connections.wasAlive(credential.connectionId)
      ? userLimit.spend(credential.projectId, credential.userId, 1)
      : undefined
    // `count` awaits this promise, but the request may fail before that. This prevents an unhandled rejection.
    firstCounted?.catch(() => undefined)
    return { credential, caller: await this.callerOf(credential), firstCounted }
  }

  /** Checks only the connection. Use it for a message that has been counted already. */
  callerOf(credential: Credential): Promise<Caller> {
    const { bearer } = this.parts
    return credential.renew ? credential.renew().then(() => bearer.admit(credential)) : bearer.admit(credential)
  }

  /** Counts a request's messages for the user's rate limit. A request without messages counts as one. */
  async count({ credential, caller, firstCounted }: Pass, messages: unknown[], logger: Logger): Promise<void> {
    const { userLimit } = this.parts
    const uncounted = Math.max(1, messages.length) - (firstCounted ? 1 : 0)
    try {
      await firstCounted
      if (uncounted > 0) await userLimit.spend(caller.project.id, caller.userId, uncounted)
    } catch (error) {
      const overLimit = error instanceof GatewayError && error.code === 'rate_limited'
      const onlyCancels = messages.length > 0 && messages.every(isCancellation)
      if (overLimit && onlyCancels && userLimit.mayCancel(caller.project.id, caller.userId, messages.length)) return
      throw this.refuse(credential, messages, error, logger)
    }
  }

  /**
   * Refuses the whole request if a scope is missing, so that HTTP can answer with a challenge. On other transports, the
   * pipeline refuses each message separately.
   */
  requireScopes({ credential, caller }: Pass, messages: unknown[], logger: Logger): void {
    if (!messages.some((message) => lacksScope(this.parts.catalog, caller, message))) return
    throw this.refuse(credential, messages, refusalFor('scope'), logger)
  }

  /** Writes an audit line for each write among the messages, and returns `refusal` for the caller to throw. */
  refuse<Refusal>(credential: Credential, messages: unknown[], refusal: Refusal, logger: Logger): Refusal {
    this.#refusedWrites.record(credential, messages, refusal, logger)
    return refusal
  }

  /** Registers a stream, and throws if the user has too many. Call the returned function when the stream has ended. */
  holdStream(
    { credential, caller }: Pick<Pass, 'credential' | 'caller'>,
    stream: Omit<StreamHolder, 'caller' | 'readmit' | 'expiresAt'>,
  ): Promise<Stop> {
    const { expiresAt } = credential
    return this.parts.streams.open({ ...stream, caller, readmit: () => this.callerOf(credential), expiresAt })
  }
}
