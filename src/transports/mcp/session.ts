import { now } from '../../base/clock.js'
import type { LogLevel } from '../../catalog/define.js'
import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import { MAX_SUBSCRIPTIONS } from '../../base/limits.js'
import type { Stop, Store } from '../../store/store.js'
import { updateValue } from '../../store/update-value.js'
import type { Conversation } from './conversation.js'
import { tooManySubscriptions } from './subscriptions.js'

const SUBSCRIPTION_TTL = 86_400
const HANDOVER_MS = 1000

export interface SessionOwner {
  projectId: string
  userId: string
  connectionId: string
}

export interface SessionMetadata {
  userId: string
  connectionId: string
  touchedAt: number
  protocolVersion?: string
  logLevel?: LogLevel
}

/** A message to the replica that holds a session's stream. */
export type SessionEvent = { type: 'subscriptions' } | { type: 'deleted' } | { type: 'opened'; stream: string }

type SessionKeys = Record<'metadata' | 'deleted' | 'subscriptions' | 'projectIndex' | 'userIndex', string>

export function sessionKeys(id: string, { projectId, userId }: SessionOwner): SessionKeys {
  return {
    metadata: `mcp:session:${projectId}:${id}`,
    deleted: `mcp:deleted-session:${projectId}:${id}`,
    subscriptions: `mcp:subscriptions:${projectId}:${id}`,
    projectIndex: `mcp:project-sessions:${projectId}`,
    userIndex: `mcp:user-sessions:${projectId}:${userId}`,
  }
}

/** One session, as one request sees it. */
export class Session implements Conversation {
  constructor(
    readonly id: string,
    readonly owner: SessionOwner,
    readonly metadata: SessionMetadata,
    private readonly parts: { store: Store; pipeline: Pipeline; ttl: number },
  ) {}

  get keys(): SessionKeys {
    return sessionKeys(this.id, this.owner)
  }

  get logLevel(): LogLevel | undefined {
    return this.metadata.logLevel
  }

  setLogLevel(logLevel: LogLevel): Promise<void> {
    return this.update({ logLevel })
  }

  /** Stores the changes, and starts the session's lifetime again. It keeps what another request changed meanwhile. */
  async update(changes: Partial<SessionMetadata>): Promise<void> {
    const { store, ttl } = this.parts
    const touchedAt = now()
    const lastSeen = this.metadata.touchedAt
    Object.assign(this.metadata, changes, { touchedAt })
    await updateValue(store, this.keys.metadata, (value) => {
      if (value === undefined) return { value }
      const stored = JSON.parse(value) as SessionMetadata
      const isRenewedAlready = Object.keys(changes).length === 0 && stored.touchedAt !== lastSeen
      return isRenewedAlready ? { value } : { value: JSON.stringify({ ...stored, ...changes, touchedAt }), ttl }
    })
  }

  async subscribe(uri: string, invocation: Invocation): Promise<void> {
    // Starting a watch checks that the caller may see the resource. The real watch runs on the replica with the stream.
    const stop = await this.parts.pipeline.watchResource(uri, invocation, () => undefined)
    try {
      const others = (await this.subscriptions()).filter((other) => other !== uri)
      if (others.length >= MAX_SUBSCRIPTIONS) throw tooManySubscriptions()
      await this.keep(uri)
      await this.announce({ type: 'subscriptions' })
    } finally {
      // Keep this watch a little longer, so that a stream on this replica can take over without missing a change.
      setTimeout(stop, HANDOVER_MS).unref()
    }
  }

  async unsubscribe(uri: string): Promise<void> {
    if (!(await this.subscriptions()).includes(uri)) return
    await this.parts.store.removeMember(this.keys.subscriptions, uri)
    await this.announce({ type: 'subscriptions' })
  }

  subscriptions(): Promise<string[]> {
    return this.parts.store.members(this.keys.subscriptions)
  }

  /** Stores or renews a subscription. Without an open stream, it expires after a day. */
  keep(uri: string): Promise<void> {
    return this.parts.store.addMember(this.keys.subscriptions, uri, SUBSCRIPTION_TTL)
  }

  async announce(event: SessionEvent): Promise<void> {
    await this.parts.store.publish(`session:${this.id}`, JSON.stringify(event))
  }

  listen(listener: (event: SessionEvent) => void): Promise<Stop> {
    return this.parts.store.subscribe(`session:${this.id}`, (event) => listener(JSON.parse(event) as SessionEvent))
  }
}
