import { randomUUID } from 'node:crypto'
import { Metadata, type ServerUnaryCall, type sendUnaryData } from '@grpc/grpc-js'
import { Abort } from '../../base/abort.js'
import { bearerToken } from '../http/bearer-token.js'
import { traceOf } from '../http/invocation.js'
import { errorResponse } from '../mcp/rpc-error.js'
import type { Sender } from '../dispatcher.js'
import type { InFlight } from '../in-flight.js'
import { logRefusal } from '../refusal.js'
import type { Services } from '../services.js'
import { answerSingle } from '../single-message.js'
import { openSocket, type Socket } from '../socket.js'
import { fromJsonRpc, toJsonRpc, type GrpcRequest, type GrpcResponse } from './messages.js'
import { statusOf } from './status.js'
import { GrpcWire, type Duplex } from './wire.js'

export async function answerCall(
  services: Services,
  calls: InFlight,
  call: ServerUnaryCall<GrpcRequest, GrpcResponse>,
  respond: sendUnaryData<GrpcResponse>,
): Promise<void> {
  const { token, trace } = readMetadata(call.metadata, services)
  const { string_id, method } = call.request
  // gRPC also reports "cancelled" for a deadline or a lost connection. So treat it as the client leaving, and not as a
  // cancellation.
  const departure = new Abort()
  call.once('cancelled', () => departure.abort())
  // A client may leave out the id of a unary call, but JSON-RPC needs one.
  const id = string_id || (method.startsWith('notifications/') ? '' : trace.requestId)
  try {
    const read = (): object => toJsonRpc({ ...call.request, string_id: id })
    const exchange = { ...trace, departure }
    const response = await calls.unlessCutShort(answerSingle(services, token, read, exchange))
    respond(null, fromJsonRpc({ ...response, id: string_id }))
  } catch (error) {
    logRefusal(error, trace.logger)
    respond(statusOf(error))
  }
}

export async function holdStream(services: Services, call: Duplex): Promise<void> {
  const { token, trace } = readMetadata(call.metadata, services)
  try {
    const pass = await services.admission.admit(services.admission.identify(token))
    const wire = new GrpcWire(call, () => socket.close())
    const socket: Socket = await openSocket(services, pass, trace, wire)
    // grpc-js says "cancelled" at the end of every call, however it ended.
    if (call.cancelled) return socket.close()
    call.once('cancelled', socket.close)
    call.once('end', () => void socket.drain().then(() => wire.end()))
    call.on('data', (request: GrpcRequest) => {
      try {
        const message = toJsonRpc(request)
        socket.receive(() => message)
      } catch (error) {
        wire.send(errorResponse({ id: request.string_id }, error))
      }
    })
    // Tells the client that the stream is open.
    call.sendMetadata(new Metadata())
  } catch (error) {
    logRefusal(error, trace.logger)
    call.emit('error', statusOf(error))
  }
}

function readMetadata(
  metadata: Metadata,
  { log }: Services,
): { token?: string; trace: Omit<Sender, 'credential' | 'admit'> & { requestId: string } } {
  const texts = Object.entries(metadata.getMap()).filter(([, value]) => typeof value === 'string')
  const headers = Object.fromEntries(texts) as Record<string, string>
  const requestId = randomUUID()
  const trace = { ...traceOf(headers, log.child({ reqId: requestId })), requestId }
  return { token: bearerToken(headers.authorization), trace }
}
