import type { Caller } from '../../base/caller.js'
import type { Project } from '../../base/project.js'
import type { Catalog } from '../../catalog/catalog.js'
import { refusalFor } from '../../catalog/hooks/access.js'
import type { AccessClaims, Bearer } from '../../oauth/bearer.js'
import type { Connections } from '../../oauth/connections.js'
import type { Stop } from '../../store/store.js'
import { lacksScope } from './scopes.js'
import type { StreamHolder, Streams } from './streams.js'
import type { UserLimit } from './user-limit.js'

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

export interface AdmissionParts {
  bearer: Bearer
  connections: Connections
  catalog: Catalog
  userLimit: UserLimit
  streams: Streams
}

/** The one way in, on every transport: token, connection, rate limit, scope, and how long a stream may stay. */
export class Admission {
  constructor(private readonly parts: AdmissionParts) {}

  /** `project` is the one that the request's URL names, if any. */
  identify(token: string | undefined, project?: Project): Credential {
    return this.parts.bearer.verify(token, project)
  }

  /** Checks the connection. With `countAhead`, the first message is counted in the same trip to the store. */
  async admit(credential: Credential, countAhead = false): Promise<Pass> {
    const { bearer, connections, userLimit } = this.parts
    if (credential.renew) await credential.renew()
    // Otherwise an assistant that the user has disconnected could go on using up their allowance.
    const firstCounted =
      countAhead && connections.wasAlive(credential.connectionId)
        ? userLimit.spend(credential.projectId, credential.userId, 1)
        : undefined
    // It is awaited only if the request gets that far.
    firstCounted?.catch(() => undefined)
    return { credential, caller: await bearer.admit(credential), firstCounted }
  }

  /** Holds a request's messages to the user's rate limit. A request without any counts as one. */
  async count({ caller, firstCounted }: Pass, messages: unknown[]): Promise<void> {
    await firstCounted
    const uncounted = Math.max(1, messages.length) - (firstCounted ? 1 : 0)
    if (uncounted > 0) await this.parts.userLimit.spend(caller.project.id, caller.userId, uncounted)
  }

  /** For a transport that can answer with a challenge. On the others, the pipeline refuses each message for itself. */
  requireScopes({ caller }: Pass, messages: unknown[]): void {
    if (messages.some((message) => lacksScope(this.parts.catalog, caller, message))) throw refusalFor('scope')
  }

  /** Throws if the user has too many streams. Call what it gives when the stream has ended. */
  holdStream(
    { credential, caller }: Pick<Pass, 'credential' | 'caller'>,
    stream: Omit<StreamHolder, 'caller' | 'readmit'>,
  ): Promise<Stop> {
    const readmit = async (): Promise<Caller> => (await this.admit(credential)).caller
    return this.parts.streams.open({ caller, readmit, ...stream })
  }
}
