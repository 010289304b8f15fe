import type { Caller } from '../base/caller.js'
import { GatewayError } from '../base/errors.js'
import { isRecord } from '../base/json.js'
import { SOCKET_DRAIN_MS } from '../base/limits.js'
import type { Pass } from './admission/admission.js'
import type { CloseReason } from './admission/streams.js'
import { Dispatcher, type Sender } from './dispatcher.js'
import type { Services } from './services.js'
import { SocketConversation } from './socket-conversation.js'

export type Ending = CloseReason

export const endingMessages: Record<Ending, string> = {
  revoked: 'This connection has ended. Sign in again.',
  expired: 'The access token has expired. Connect again with a new one.',
  reconnect: 'The gateway closed this stream. Connect again: you are still signed in.',
}

/** What a transport must provide to carry a socket. */
export interface Wire {
  send(message: object): void
  ping?(): void
  close(ending: Ending): void
}

export interface Socket {
  /** Takes one message or a batch. If `read` throws, the client gets that error as the answer. */
  receive(read: () => unknown): void
  /** Call this when the client has sent its last message. It waits for the answers. */
  drain(): Promise<void>
  /** Call this when the client has gone. The stream is released, but its commands are still sent in full. */
  close: () => void
}

/** Serves MCP over any two-way channel. It throws if the user is over the rate limit, or has too many streams. */
export async function openSocket(
  services: Services,
  pass: Pass,
  trace: Omit<Sender, 'credential' | 'admit'>,
  wire: Wire,
): Promise<Socket> {
  const { admission } = services
  const { credential } = pass
  await admission.count(pass, [], trace.logger)
  const release = await admission.holdStream(pass, {
    ping: () => wire.ping?.(),
    close: (reason) => (reason === 'revoked' ? end(reason) : finish(reason)),
  })

  let open = true
  const send = (message: object): void => void (open && wire.send(message))
  const conversation = new SocketConversation(services, pass.caller, send)
  const dispatcher = new Dispatcher(services, conversation, send)

  function close(): void {
    open = false
    release()
    dispatcher.abandon()
    conversation.close()
  }

  function end(ending: Ending): void {
    if (!open) return
    if (ending === 'revoked') dispatcher.cancelAll()
    close()
    wire.close(ending)
  }

  /** Stops the notifications, and closes the socket once the open calls are answered. */
  function finish(ending: Ending): void {
    conversation.close()
    void dispatcher.drain(SOCKET_DRAIN_MS).then(() => end(ending))
  }

  async function admit(message: unknown): Promise<Caller> {
    const expired = Date.now() >= credential.expiresAt
    try {
      if (expired) throw new GatewayError('unauthenticated', endingMessages.expired)
      const current = await admission.admit(credential)
      await admission.count(current, [message], trace.logger)
      return current.caller
    } catch (error) {
      // Close the socket in the next turn of the event loop, so that the refusal is sent first.
      if (expired) setImmediate(finish, 'expired' as const)
      else if (error instanceof GatewayError && error.code === 'unauthenticated') setImmediate(end, 'revoked' as const)
      throw error
    }
  }

  function noticingInitialize(body: unknown): unknown {
    if (isRecord(body) && body.method === 'initialize') conversation.initialize()
    return body
  }

  return {
    receive: (read) =>
      void (open && dispatcher.receive(() => noticingInitialize(read()), { ...trace, credential, admit })),
    drain: () => dispatcher.drain(),
    close,
  }
}
