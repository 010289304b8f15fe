import { randomUUID } from 'node:crypto'
import type { Catalog } from '../../catalog/catalog.js'
import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import { GatewayError } from '../../base/errors.js'
import { listChanged, resourceUpdated, type Notify } from './notifications.js'
import type { Session } from './session.js'
import { Subscriptions } from './subscriptions.js'

const RENEWAL_MS = 3_600_000

export interface SessionFeedOptions {
  catalog: Catalog
  pipeline: Pipeline
  session: Session
  invocation: Invocation
  notify: Notify
  /** The session was deleted, or has a newer stream. */
  onOver: () => void
}

export interface SessionFeed {
  /** Catches up with subscriptions whose announcement or start failed. */
  refresh: () => void
  stop: () => void
}

/** Feeds a session's stream with list changes, and with updates for subscriptions made on any replica. */
export async function feedSession({
  catalog,
  pipeline,
  session,
  invocation,
  notify,
  onOver,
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

  await session.announce({ type: 'opened', stream })
  const stopListening = await session.listen((event) => {
    if (event.type === 'subscriptions') refresh()
    // One message must not go out on two streams, and the older is most likely dead.
    else if (event.type === 'deleted' || event.stream !== stream) onOver()
  })
  const stopListChanges = catalog.onChange((kind) => notify(listChanged(kind)))
  refresh()

  return {
    refresh,
    stop: () => {
      stopListening()
      stopListChanges()
      subscriptions.close()
    },
  }
}
