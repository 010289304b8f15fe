import type { Invocation } from '../catalog/pipeline.js'
import { asGatewayError } from '../base/errors.js'
import { isRecord } from '../base/json.js'
import { RpcError, errorResponse, type RpcErrorResponse } from './mcp/rpc-error.js'

/** Logs why a message never reached the catalog. */
export function logRefusal(error: unknown, logger: Invocation['logger']): void {
  const code = error instanceof RpcError ? 'invalid_arguments' : asGatewayError(error).code
  if (code === 'internal') logger.error({ err: error }, 'request failed')
  else logger.info({ error: code }, 'request refused')
}

/** Logs a refused message, and returns its error response. A notification gets no response. */
export function refusalOf(
  message: unknown,
  error: unknown,
  logger: Invocation['logger'],
): RpcErrorResponse | undefined {
  logRefusal(error, logger)
  const isNotification = isRecord(message) && typeof message.method === 'string' && message.id === undefined
  return isNotification && !(error instanceof RpcError) ? undefined : errorResponse(message, error)
}
