import { createMcpHandler, type McpHttpHandler } from '@modelcontextprotocol/server'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Invocation } from '../../src/catalog/pipeline.js'
import { accepted } from '../../src/transports/http/accepts.js'
import { EventStream, frame } from '../../src/transports/http/event-stream.js'
import { invocationOf } from '../../src/transports/http/invocation.js'
import { listenTo } from '../../src/transports/mcp/listen.js'
import { LISTEN } from '../../src/transports/mcp/message.js'
import type { Params } from '../../src/transports/mcp/message.js'
import { MODERN_REVISION, type ModernExchange } from '../../src/transports/mcp/modern-server.js'
import { checkParamHeaders, toolWithParamHeaders } from '../../src/transports/mcp/param-headers.js'
import type { RequestId } from '../../src/transports/mcp/rpc-error.js'

interface Message {
  id?: RequestId
  method: string
  params?: Params
}

type Endpoint = (message: Message, request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply>

const PROTOCOL_HEADERS = ['mcp-protocol-version', 'mcp-method', 'mcp-name']

/** A POST of revision 2026-07-28, through its SDK's handler. */
export function modernEndpoint(fastify: FastifyInstance): Endpoint {
  const exchanges = new WeakMap<object, ModernExchange>()
  const createHandler = (): McpHttpHandler =>
    createMcpHandler(
      ({ requestInfo }) => fastify.mcp.modern.create(exchanges.get(requestInfo as Request) as ModernExchange),
      {
        legacy: 'reject',
        keepAliveMs: 0,
      },
    )
  const shared = createHandler()

  /** A handler's bus reaches all its listeners, so each listener gets a handler of its own. */
  async function listener(
    message: Message,
    invocation: Invocation,
    request: FastifyRequest,
    stream: EventStream,
  ): Promise<{ handler: McpHttpHandler; acknowledged: Message }> {
    const handler = createHandler()
    const release = await fastify.admission.holdStream(request.pass, {
      ping: () => stream.started && stream.ping(),
      close: (reason) => {
        // The SDK would say that the subscription is complete, and the client would have no cause to open it again.
        if (reason === 'expired') stream.end()
        void handler.close()
      },
    })
    stream.onClose(release)
    const { acknowledged, stop } = await listenTo(message, fastify, invocation, (event) => handler.bus.publish(event))
    stream.onClose(stop)
    return { handler, acknowledged }
  }

  return async (message, request, reply) => {
    const accepts = accepted(request.headers.accept)
    const invocation = invocationOf(request, reply)
    // In this revision, closing the stream is how a client cancels.
    invocation.signal = invocation.departure
    const stream = new EventStream(reply)
    const tool = toolWithParamHeaders(fastify.catalog, message)
    if (!tool && isPlainCall(message, request)) {
      const notify = accepts.events ? (notification: unknown) => stream.send(notification) : undefined
      const answer = await fastify.mcp.modern.callTool(
        message.id,
        message.params,
        Object.assign(invocation, { notify }),
      )
      if (!stream.started && accepts.json) return reply.send(answer)
      stream.send(answer)
      stream.end()
      return reply
    }

    const { handler, acknowledged } =
      message.method === LISTEN
        ? await listener(message, invocation, request, stream)
        : { handler: shared, acknowledged: message }
    // Its token expired meanwhile.
    if (stream.started) return reply

    const headers: Record<string, string> = { 'content-type': 'application/json' }
    for (const name of PROTOCOL_HEADERS)
      if (request.headers[name] !== undefined) headers[name] = String(request.headers[name])
    const webRequest = new Request(fastify.baseUrl, { method: 'POST', headers, signal: invocation.departure.native })
    exchanges.set(webRequest, { ...invocation, quiet: !accepts.events, method: message.method })
    const refusal = tool && (await checkParamHeaders(tool, message, webRequest, request.headers))
    const response = refusal ?? (await handler.fetch(webRequest, { parsedBody: acknowledged }))

    if (response.body && response.headers.get('content-type')?.includes('event-stream')) {
      // It fails only if the client has gone.
      await response.body
        .pipeThrough(new TextDecoderStream())
        .pipeTo(new WritableStream({ write: (chunk: string) => stream.write(chunk) }))
        .catch(() => undefined)
    } else if (response.status === 200 && !accepts.json) {
      stream.write(frame(await response.text()))
    } else {
      reply.code(response.status)
      return response.body ? reply.type('application/json').send(await response.text()) : reply.send()
    }
    stream.end()
    // A web request follows its signal only while something still refers to it.
    exchanges.delete(webRequest)
    return reply
  }
}

/**
 * A tool call whose headers repeat its body to the letter, which is nearly all traffic. The SDK's HTTP handler has
 * nothing left to check in it. The classifier has compared the revision with the body's.
 */
function isPlainCall(message: Message, { headers }: FastifyRequest): message is Required<Message> {
  return (
    message.method === 'tools/call' &&
    message.id !== undefined &&
    headers['mcp-protocol-version'] === MODERN_REVISION &&
    headers['mcp-method'] === message.method &&
    headers['mcp-name'] !== undefined &&
    headers['mcp-name'] === message.params?.name
  )
}
