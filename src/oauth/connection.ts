import type { Project } from '../base/project.js'
import { lifetimes } from './lifetimes.js'

/** One user's grant to one client. */
export interface Connection {
  id: string
  projectId: string
  /** Only for a project that is known by its key alone. */
  apiKey?: string
  userId: string
  clientId: string
  clientName?: string
  redirectHost?: string
  /** The client authenticated when it collected its first tokens, and so must authenticate at every refresh. */
  clientAuthenticated?: boolean
  /** The audience of its tokens. */
  resource: string
  scopes: string[]
  /** The client asked for ID tokens. */
  openid?: boolean
  readOnly: boolean
  allowUnlock: boolean
  /** When the householder last made the connection view-only. The time stays after they allow control again. */
  madeViewOnlyAt?: number
  cloudRefreshToken?: string
  createdAt: number
  /** When the cloud last confirmed the user, after the login. */
  renewedAt?: number
  /** When the connection's lifetime last restarted. It is unset before the client has tokens, and in older records. */
  keptAt?: number
  /** How many seconds the connection lives after its last tokens were issued. */
  lifetime: number
}

export type ConnectionDetails = Omit<Connection, 'id' | 'projectId' | 'apiKey' | 'createdAt' | 'lifetime'>

/** What the householder lets a connection do. */
export type GrantedRights = Pick<Connection, 'readOnly' | 'allowUnlock'>

/** What a request needs to know of its connection. */
export type ConnectionRights = GrantedRights &
  Pick<Connection, 'id' | 'projectId' | 'apiKey' | 'userId' | 'clientId' | 'madeViewOnlyAt' | 'lifetime'>

export type ConnectionSummary = GrantedRights &
  Pick<Connection, 'id' | 'clientName' | 'redirectHost' | 'scopes' | 'createdAt'> & { lastUsedAt: number }

/** `revoked` means that the householder or the operator ended the connection. `ended` means that it ended by itself. */
export type Standing = 'may_control' | 'view_only' | 'revoked' | 'ended'

/** Whether the client has collected its tokens. An older release shows that only by a longer lifetime. */
export function hasTokens({ keptAt, lifetime }: Connection): boolean {
  return keptAt !== undefined || lifetime !== lifetimes.pendingConnection
}

export function projectFields({ id, configured, apiKey }: Project): Pick<Connection, 'projectId' | 'apiKey'> {
  return { projectId: id, apiKey: configured ? undefined : apiKey }
}
