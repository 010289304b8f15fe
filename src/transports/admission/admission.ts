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

/** Who a sender is, as far as a token shows it. */
export interface Credential extends AccessClaims {
  /** For stdio, which has a login and no token: does what a client's refresh would. */
  renew?: () => Promise<void>
}

/** A credential whose connection was alive just now. It is good for one request. */
export interface Pass {
  credential: Credential
  caller: Caller
  /** Set if the rate limit was asked for the first message before that was read. */
  firstCounted?: Promise<void>
}

export interface AdmissionDependencies {
  bearer: Bearer
  connections: Connections
  catalog: Catalog
  userLimit: UserLimit
  streams: Streams
}

/** The one way in, on every transport: token, connection, rate limit, scope, and how long a stream may stay. */
export class Admission {
  readonly #refusedWrites: RefusedWrites

  constructor(private readonly parts: AdmissionDependencies) {
    this.#refusedWrites = new RefusedWrites(parts.catalog)
  }

  /** `project` is the one that the request's URL names, if any. */
  identify(token: string | undefined, project?: Project): Credential {
    return this.parts.bearer.verify(token, project)
  }

  /** Checks the connection, and counts the request's first message in the same trip to the store. */
  async admit(credential: Credential): Promise<Pass> {
    const { connections, userLimit } = this.parts
    // Otherwise an assistant that the user has disconnected could go on using up their allowance.
    const firstCounted = connections.wasAlive(credential.connectionId)
      ? userLimit.spend(credential.projectId, credential.userId, 1)
      : undefined
    // It is awaited only if the request gets that far.
    firstCounted?.catch(() => undefined)
    return { credential, caller: await this.callerOf(credential), firstCounted }
  }

  /** Checks the connection alone, for what has been counted already. */
  callerOf(credential: Credential): Promise<Caller> {
    const { bearer } = this.parts
    return credential.renew ? credential.renew().then(() => bearer.admit(credential)) : bearer.admit(credential)
  }

  /** Holds a request's messages to the user's rate limit. A request without any counts as one. */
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

  /** For a transport that can answer with a challenge. On the others, the pipeline refuses each message for itself. */
  requireScopes({ credential, caller }: Pass, messages: unknown[], logger: Logger): void {
    if (!messages.some((message) => lacksScope(this.parts.catalog, caller, message))) return
    throw this.refuse(credential, messages, refusalFor('scope'), logger)
  }

  /** Gives `refusal` back, once each write among the messages has its audit line. */
  refuse<Refusal>(credential: Credential, messages: unknown[], refusal: Refusal, logger: Logger): Refusal {
    this.#refusedWrites.record(credential, messages, refusal, logger)
    return refusal
  }

  /** Throws if the user has too many streams. Call what it gives when the stream has ended. */
  holdStream(
    { credential, caller }: Pick<Pass, 'credential' | 'caller'>,
    stream: Omit<StreamHolder, 'caller' | 'readmit' | 'expiresAt'>,
  ): Promise<Stop> {
    const { expiresAt } = credential
    return this.parts.streams.open({ ...stream, caller, readmit: () => this.callerOf(credential), expiresAt })
  }
}
