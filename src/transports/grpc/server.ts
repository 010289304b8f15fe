import { readFileSync } from 'node:fs'
import { isIPv6 } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { createSecureContext } from 'node:tls'
import { promisify } from 'node:util'
import { Server, ServerCredentials } from '@grpc/grpc-js'
import type { ServiceDefinition, handleBidiStreamingCall, handleUnaryCall } from '@grpc/grpc-js'
import { load } from '@grpc/proto-loader'
import type { Settings } from '../../settings/config.js'
import { SetupError } from '../../base/errors.js'
import { MAX_BODY_BYTES, SOCKET_DRAIN_MS } from '../../base/limits.js'
import { packagePath } from '../../base/package.js'
import { InFlight } from '../in-flight.js'
import type { Services } from '../services.js'
import type { GrpcRequest, GrpcResponse } from './messages.js'
import { answerCall, holdStream } from './service.js'

const KEEPALIVE_MS = 25_000
/** This limit is high, because one channel may carry many households. gRPC silently delays a call beyond the limit. */
const MAX_CALLS_PER_CHANNEL = 1000

/** Listens on GRPC_PORT. Returns a function that lets the open calls finish, and then stops the server. */
export async function serveGrpc(services: Services, settings: Settings): Promise<() => Promise<void>> {
  const credentials = credentialsOf(settings)
  const definitions = await load(packagePath('proto', 'mcp.proto'), { keepCase: true, defaults: true })
  const server = new Server({
    'grpc.max_receive_message_length': MAX_BODY_BYTES,
    'grpc.max_concurrent_streams': MAX_CALLS_PER_CHANNEL,
    'grpc.keepalive_time_ms': KEEPALIVE_MS,
    'grpc.enable_channelz': 0,
  })
  const calls = new InFlight()
  const Call: handleUnaryCall<GrpcRequest, GrpcResponse> = (call, respond) =>
    calls.add(answerCall(services, calls, call, respond))
  const Stream: handleBidiStreamingCall<GrpcRequest, GrpcResponse> = (call) => void holdStream(services, call)
  server.addService(definitions['mcp.MCPService'] as ServiceDefinition, { Call, Stream })

  const address = `${isIPv6(settings.HOST) ? `[${settings.HOST}]` : settings.HOST}:${settings.GRPC_PORT}`
  try {
    await promisify(server.bindAsync.bind(server))(address, credentials)
  } catch (cause) {
    server.forceShutdown()
    throw new SetupError(`gRPC cannot listen on ${address}. Choose another GRPC_PORT or HOST.`, { cause })
  }
  services.log.info({ address, tls: Boolean(settings.GRPC_TLS_CERT) }, 'gRPC is listening')

  return async () => {
    const closed = new Promise((resolve) => server.tryShutdown(resolve))
    void calls.settled(SOCKET_DRAIN_MS)
    // Wait a little longer than the calls and streams do, so that they can tell their clients why they end.
    await Promise.race([closed, sleep(SOCKET_DRAIN_MS + 500, undefined, { ref: false })])
    server.forceShutdown()
  }
}

function credentialsOf({ GRPC_TLS_CERT, GRPC_TLS_KEY }: Settings): ServerCredentials {
  if (!GRPC_TLS_CERT || !GRPC_TLS_KEY) return ServerCredentials.createInsecure()
  try {
    const cert = readFileSync(GRPC_TLS_CERT)
    const key = readFileSync(GRPC_TLS_KEY)
    createSecureContext({ cert, key })
    return ServerCredentials.createSsl(null, [{ cert_chain: cert, private_key: key }])
  } catch (cause) {
    const reason = (cause as Error).message
    throw new SetupError(`GRPC_TLS_CERT and GRPC_TLS_KEY must name a PEM certificate and its key: ${reason}`, { cause })
  }
}
