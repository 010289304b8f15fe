import { randomUUID } from 'node:crypto'
import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import { GatewayError } from '../../base/errors.js'
import { watchLists, type ListSources } from './list-changes.js'
import { listChanged, resourceUpdated, type Notify } from './notifications.js'
import type { Session } from './session.js'
import { Subscriptions } from './subscriptions.js'

const RENEWAL_MS = 3_600_000

export interface SessionFeedOptions extends ListSources {
  pipeline: Pipeline
  session: Session
  invocation: Invocation
  notify: Notify
  /** Called when the session is deleted, or opens a newer stream. */
  onOver: () => void
}

export interface SessionFeed {
  hasSubscriptions: () => boolean
  /** Tries again to start the subscriptions that failed, or whose announcement was lost. */
  refresh: () => void
  stop: () => void
}

/** Sends list changes and subscription updates to a session's stream. Any replica may have made the subscriptions. */
export async function feedSession({
  pipeline,
  session,
  invocation,
  notify,
  onOver,
  ...sources
}: SessionFeedOptions): Promise<SessionFeed> {
  const stream = randomUUID()
  const subscriptions = new Subscriptions(pipeline, (uri) => notify(resourceUpdated(uri)))
  let renewedAt = 0

  async function synchronise(): Promise<void> {
    const wanted = await session.subscriptions()
    for (const uri of subscriptions.uris) if (!wanted.includes(uri)) subscriptions.remove(uri)
    if (Date.now() - renewedAt > RENEWAL_MS) {
      await Promise.all(wanted.map((uri) => session.keep(uri)))
      renewedAt = Date.now()
    }
    await Promise.all(wanted.map(follow))
  }

  async function follow(uri: string): Promise<void> {
    try {
      await subscriptions.add(uri, invocation)
    } catch (error) {
      if (!(error instanceof GatewayError) || error.code !== 'not_found') throw error
      await session.unsubscribe(uri)
    }
  }

  const refresh = (): void =>
    void synchronise().catch((err: unknown) => invocation.logger.debug({ err }, 'subscriptions lag behind'))

  // A session keeps only its newest stream, so that no message is sent twice. Each stream announces itself, and ends
  // when it hears a later announcement. All replicas hear announcements in the same order, so exactly one stream stays.
  let announced = false
  const stopListening = await session.listen((event) => {
    if (event.type === 'subscriptions') refresh()
    else if (event.type === 'opened' && event.stream === stream) announced = true
    else if (event.type === 'deleted' || announced) onOver()
  })
  try {
    await session.announce({ type: 'opened', stream })
  } catch (error) {
    stopListening()
    subscriptions.close()
    throw error
  }
  const stopListChanges = watchLists(sources, invocation.caller, (kind) => notify(listChanged(kind)))
  refresh()

  return {
    hasSubscriptions: () => subscriptions.uris.length > 0,
    refresh: () => {
      // By now this stream has heard its own announcement, or an outage has lost it.
      announced = true
      refresh()
    },
    stop: () => {
      stopListening()
      stopListChanges()
      subscriptions.close()
    },
  }
}
