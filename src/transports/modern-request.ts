import type { JSONRPCMessage, Server, ServerEvent, Transport } from '@modelcontextprotocol/server'
import { serveStdio } from '@modelcontextprotocol/server/stdio'
import type { Invocation } from '../catalog/pipeline.js'
import type { Credential } from './admission/admission.js'
import { listenTo } from './mcp/listen.js'
import { LISTEN } from './mcp/message.js'
import type { Notify } from './mcp/notifications.js'
import type { Stop } from '../store/store.js'
import type { Services } from './services.js'

export interface SocketExchange extends Invocation {
  signal: AbortSignal
  notify: Notify
  credential: Credential
}

/**
 * Answers one request of revision 2026-07-28 from a socket. It returns undefined if the request was cancelled. Each
 * request gets its own SDK server, as it does over HTTP, and so has its own caller and events.
 */
export async function answerModern(
  services: Services,
  request: JSONRPCMessage & { method: string; params?: unknown },
  { notify, credential, ...invocation }: SocketExchange,
): Promise<object | undefined> {
  let server: Server | undefined
  let settle: (response?: object) => void
  const answered = new Promise<object | undefined>((resolve) => (settle = resolve))
  const transport: Transport = {
    start: async () => undefined,
    close: async () => settle(),
    send: async (message) => ('method' in message ? notify(message) : settle(message)),
  }
  const serving = serveStdio(() => (server = services.mcp.modern.create(invocation)), { transport, legacy: 'reject' })
  const close = (): void => void serving.close()
  const stops: Stop[] = [close]

  try {
    let acknowledged = request
    if (request.method === LISTEN) {
      stops.push(await services.admission.holdStream({ credential, caller: invocation.caller }, { close }))
      const listening = await listenTo(request, services, invocation, (event) => server && announce(server, event))
      stops.push(listening.stop)
      acknowledged = listening.acknowledged
    }
    if (invocation.signal.aborted) return undefined
    invocation.signal.addEventListener('abort', () => settle())
    transport.onmessage?.(acknowledged)
    return await answered
  } finally {
    for (const stop of stops) stop()
  }
}

function announce(server: Server, event: ServerEvent): void {
  const notification =
    event.kind === 'resource_updated'
      ? { method: 'notifications/resources/updated', params: { uri: event.uri } }
      : { method: `notifications/${event.kind.replace('_', '/')}` }
  // Sending fails only if the request has ended, and then nobody needs the notification.
  server.notification(notification).catch(() => undefined)
}
