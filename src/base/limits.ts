import { GatewayError } from './errors.js'

export const MAX_BODY_BYTES = 256 * 1024
export const MAX_JSON_DEPTH = 32
export const MAX_BATCH_MESSAGES = 50
export const MAX_STREAMS_PER_USER = 20
export const MAX_SESSIONS_PER_USER = 100
export const MAX_SUBSCRIPTIONS = 200
/** The gateway closes a stream when its client has left this many bytes unread. */
export const MAX_UNREAD_BYTES = 4 * 1024 * 1024
/** How many messages of one socket may wait for their answers at the same time. */
export const MAX_IN_FLIGHT = 50
/** How long a shutdown waits for the open calls of a socket. */
export const SOCKET_DRAIN_MS = 6000

export function bodyTooLarge(): GatewayError {
  return new GatewayError('too_large', `A request may hold at most ${MAX_BODY_BYTES / 1024} KiB.`)
}
