import { once } from 'node:events'
import grpc from '@grpc/grpc-js'
import { loadSync } from '@grpc/proto-loader'
import { Redis } from 'ioredis'
import { WebSocket } from 'ws'
import { packagePath } from '../../src/base/package.js'
import { eventually } from '../support/eventually.js'
import { readEvents } from '../support/events.js'
import { post, request } from '../support/mcp.js'

export const bearer = (token) => (token ? { authorization: `Bearer ${token}` } : {})
export const textOf = (message) => (typeof message === 'string' ? message : JSON.stringify(message))

/** Raw JSON-RPC over a transport. `heard` gives what has arrived, and `ending` how the transport was closed, if it was. */
export function wireOf(send, heard: () => any[], ending = (): any => undefined, close = (): unknown => undefined) {
  let lastId = 0
  const wire = {
    send,
    heard,
    ending,
    close,
    answer: (id) => eventually(`the answer to ${id}`, () => heard().find((message) => message.id === id), 90_000),
    next: (method) => eventually(method, () => heard().find((message) => message.method === method)),
    end: () => eventually('the transport to close', ending),
    async ask(method, params?) {
      const id = `ask-${++lastId}`
      // Some transports refuse a message at once.
      return (await send(request(method, params, id))) ?? wire.answer(id)
    },
  }
  return wire
}

/** `postTo` is the replica that gets the messages. */
export async function openSse(t, gateway, token, postTo = gateway) {
  const response = await fetch(`${gateway.url}/sse`, { headers: bearer(token) })
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`)
  const events = readEvents(t, response)
  const [, endpoint] = await eventually('the endpoint', () => /^event: endpoint\ndata: (.+)\n/.exec(events.text))
  const send = async (message) => {
    const answer = await post(new URL(endpoint, postTo.url), token, message)
    return answer.status === 202 ? undefined : answer.json()
  }
  return {
    ...wireOf(
      send,
      () => events.messages,
      () => events.ended,
      events.close,
    ),
    events,
    endpoint,
  }
}

export async function connectWebSocket(t, url, options = {}, protocols = ['mcp']) {
  const socket = new WebSocket(url.replace(/^http/, 'ws'), protocols, options)
  socket.on('unexpected-response', async (_request, response) => {
    socket.emit('error', new Error(`${response.statusCode} ${(await response.toArray()).join('')}`))
  })
  await once(socket, 'open')
  t.teardown(() => socket.terminate())
  return socket
}

export async function openWebSocket(t, gateway, token, options = {}) {
  const socket = await connectWebSocket(t, `${gateway.url}/ws`, { headers: bearer(token), ...options })
  const heard: any[] = []
  let ending
  socket.on('message', (data) => heard.push(JSON.parse(String(data))))
  socket.on('close', (code, reason) => (ending = { code, reason: String(reason) }))
  const send = (message) => socket.send(textOf(message))
  return {
    ...wireOf(
      send,
      () => heard,
      () => ending,
      () => socket.close(),
    ),
    socket,
  }
}

const proto: any = grpc.loadPackageDefinition(loadSync(packagePath('proto', 'mcp.proto'), { keepCase: true }))

/** A client made from the shipped proto file. */
export function grpcClient(t, { env }, credentials = grpc.credentials.createInsecure(), options = {}) {
  const client = new proto.mcp.MCPService(`127.0.0.1:${env.GRPC_PORT}`, credentials, options)
  t.teardown(() => client.close())
  return client
}

export const metadataOf = (token) => grpc.Metadata.fromHttp2Headers(bearer(token))

const toGrpc = ({ jsonrpc, id, method, params }) => ({ jsonrpc, string_id: id, method, params_json: textOf(params) })

const fromGrpc = ({ string_id, result_json, error, method, params_json }) => ({
  id: string_id,
  method,
  error,
  result: result_json && JSON.parse(result_json),
  params: params_json && JSON.parse(params_json),
})

/** A gRPC status is given as the error. */
export function openGrpcCalls(t, gateway, token, client = grpcClient(t, gateway)) {
  const send = (message) =>
    new Promise((resolve) =>
      client.Call(toGrpc(message), metadataOf(token), (error, answer) => resolve(error ? { error } : fromGrpc(answer))),
    )
  return wireOf(send, () => [])
}

export async function openGrpcStream(t, gateway, token) {
  const call = grpcClient(t, gateway).Stream(metadataOf(token))
  t.teardown(() => call.cancel())
  const heard: any[] = []
  let ending
  call.on('data', (response) => heard.push(fromGrpc(response)))
  call.on('error', ({ code, details }) => (ending = { code, reason: details }))
  call.on('end', () => (ending ??= { code: grpc.status.OK }))
  await once(call, 'metadata')
  const send = (message) => void call.write(toGrpc(message))
  return {
    ...wireOf(
      send,
      () => heard,
      () => ending,
      () => call.cancel(),
    ),
    call,
  }
}

let redisClients = 0

export async function openRedis(t, { env }, token) {
  const clientId = `client-${++redisClients}`
  const [publisher, subscriber] = [new Redis(env.REDIS_TRANSPORT_URL), new Redis(env.REDIS_TRANSPORT_URL)]
  for (const connection of [publisher, subscriber]) {
    // Tests stop Redis on purpose.
    connection.on('error', () => undefined)
    t.teardown(() => connection.disconnect())
  }
  const heard: any[] = []
  subscriber.on('message', (channel, text) => heard.push({ ...JSON.parse(text), channel }))
  await subscriber.subscribe(`mcp:responses:${clientId}`, 'mcp:broadcast')
  const send = async (message) =>
    void (await publisher.publish('mcp:requests', JSON.stringify({ ...message, clientId, token })))
  return { ...wireOf(send, () => heard), publisher, clientId }
}
