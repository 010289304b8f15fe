import type { Keyring } from '../store/keyring.js'
import { sessionNotFound } from './mcp/sessions.js'
import type { AccessClaims } from '../oauth/bearer.js'
import type { Stop, Store } from '../store/store.js'
import type { Sender } from './dispatcher.js'

/** A POST to /messages that has passed authentication and the rate limit. */
export interface Posted extends Pick<Sender, 'headers' | 'requestId'> {
  body: unknown
  claims: AccessClaims
}

/**
 * Passes posted messages to the replica that holds their stream. They run on that replica, so they end with the stream,
 * and their answers never go through the store.
 */
export class SseRelay {
  constructor(
    private readonly store: Store,
    private readonly keyring: Keyring,
  ) {}

  async post(sessionId: string, posted: Posted): Promise<void> {
    const listeners = await this.store.publish(`sse:${sessionId}`, this.keyring.seal(JSON.stringify(posted)))
    if (listeners === 0) throw sessionNotFound()
  }

  /** Receives a stream's messages. `onError` is called for a message that no replica has sealed. */
  listen(sessionId: string, listener: (posted: Posted) => void, onError: (error: unknown) => void): Promise<Stop> {
    return this.store.subscribe(`sse:${sessionId}`, (sealed) => {
      try {
        listener(JSON.parse(this.keyring.open(sealed)) as Posted)
      } catch (error) {
        onError(error)
      }
    })
  }
}
