import type { Server } from 'node:http'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import rpcErrors from '../plugins/rpc-errors.js'
import { GatewayError } from '../src/base/errors.js'
import { traceOf } from '../src/transports/http/invocation.js'
import { parseJson } from '../src/base/json.js'
import { MAX_BODY_BYTES } from '../src/base/limits.js'
import { loadOptional } from '../src/transports/optional-package.js'
import { openSocket, type Socket } from '../src/transports/socket.js'
import { chooseSubprotocol, offeredToken } from '../src/transports/websocket/subprotocols.js'
import { upgradesOf } from '../src/transports/websocket/upgrades.js'
import { WebSocketWire } from '../src/transports/websocket/wire.js'

/** MCP over WebSocket, if it is switched on. */
export default async function websocketRoutes(fastify: FastifyInstance): Promise<void> {
  if (!fastify.settings.ENABLE_WEBSOCKET) {
    // On localhost, Fastify listens at two addresses. It hands upgrades from the second to the first, where nothing
    // would answer them.
    if (fastify.settings.HOST === 'localhost') upgradesOf(fastify.server, `${fastify.prefix}/ws`)
    return
  }
  // An embedding app may have registered the plugin already.
  if (!fastify.hasDecorator('websocketServer')) await registerWebSockets(fastify)
  await fastify.register(rpcErrors)
  const opened = new WeakMap<FastifyRequest, { socket: Socket; wire: WebSocketWire }>()

  async function beforeUpgrade(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const token = offeredToken(request.headers['sec-websocket-protocol'])
    if (token) request.headers.authorization ??= `Bearer ${token}`
    await fastify.authenticate(request, reply)
    if (!request.ws) throw new GatewayError('invalid_arguments', 'This endpoint takes only WebSocket connections.')

    const wire = new WebSocketWire()
    const { pass, headers, log, id: requestId } = request
    const socket = await openSocket(fastify, pass, { ...traceOf(headers, log), requestId }, wire)
    opened.set(request, { socket, wire })
    // Watch the TCP socket and not the WebSocket, because the handshake can still fail.
    if (request.socket.destroyed) socket.close()
    else request.socket.once('close', socket.close)
  }

  // The plugin leaves a socket open for good if a hook before its own, such as the origin check, refuses the upgrade.
  fastify.addHook('onResponse', async ({ headers, socket }) => void (headers.upgrade && socket.destroySoon()))

  const options = { websocket: true, config: { resource: '/ws' }, onRequest: beforeUpgrade } as const
  fastify.get('/ws', options, (webSocket, request) => {
    const { socket, wire } = opened.get(request) as { socket: Socket; wire: WebSocketWire }
    wire.attach(webSocket)
    webSocket.on('message', (data: Buffer) => socket.receive(() => parseJson(data.toString())))
  })
}

async function registerWebSockets(fastify: FastifyInstance): Promise<void> {
  const plugin = await loadOptional('ENABLE_WEBSOCKET', ['@fastify/websocket'], () => import('@fastify/websocket'))
  await fastify.register(plugin.default, {
    options: {
      server: upgradesOf(fastify.server, `${fastify.prefix}/ws`) as Server,
      handleProtocols: chooseSubprotocol,
      // A message a little over the limit gets an answer that names it. A far larger one is not read: close code 1009.
      maxPayload: 4 * MAX_BODY_BYTES,
    },
    // `ws` has begun to close the socket, with a code that names the client's fault.
    errorHandler: (err, _socket, request) => request.log.info({ err }, 'a WebSocket failed'),
    // The plugin's default would close each socket before its calls in flight are answered.
    preClose: async () => undefined,
  })
}
