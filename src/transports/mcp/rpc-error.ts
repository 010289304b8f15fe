import { asGatewayError, type ErrorCode } from '../../base/errors.js'
import { JsonSyntaxError, isRecord } from '../../base/json.js'

export type RequestId = string | number

export interface RpcErrorBody {
  code: number
  message: string
  data?: unknown
}

export interface RpcErrorResponse {
  jsonrpc: '2.0'
  id: RequestId | null
  error: RpcErrorBody
}

export type RpcResponse = { jsonrpc: '2.0'; id: RequestId; result: Record<string, unknown> } | RpcErrorResponse

export const PARSE_ERROR = -32700
export const INVALID_REQUEST = -32600
export const METHOD_NOT_FOUND = -32601
export const INVALID_PARAMS = -32602
export const RESOURCE_NOT_FOUND = -32002
const SERVER_ERROR = -32000

const CODES: Partial<Record<ErrorCode, number>> = {
  unauthenticated: -32001,
  invalid_arguments: INVALID_PARAMS,
  not_found: INVALID_PARAMS,
  ambiguous: INVALID_PARAMS,
  too_large: INVALID_REQUEST,
  internal: -32603,
}

/** A JSON-RPC error. When a handler throws one, both SDKs answer with its `code`, `message` and `data`. */
export class RpcError extends Error implements RpcErrorBody {
  constructor(
    readonly code: number,
    message: string,
    readonly data?: unknown,
  ) {
    super(message)
  }
}

/** Converts any error for JSON-RPC. `data.error` is the code that the REST routes give for the same failure. */
export function asRpcError(thrown: unknown, details?: Record<string, unknown>): RpcError {
  if (thrown instanceof RpcError) return thrown
  const { code, message, retryAfterSeconds } = asGatewayError(thrown)
  const rpcCode = thrown instanceof JsonSyntaxError ? PARSE_ERROR : (CODES[code] ?? SERVER_ERROR)
  return new RpcError(rpcCode, message, { error: code, ...(retryAfterSeconds && { retryAfterSeconds }), ...details })
}

/** The error response to `message`, which may be malformed. */
export function errorResponse(message: unknown, thrown: unknown): RpcErrorResponse {
  const id = isRecord(message) && (typeof message.id === 'string' || typeof message.id === 'number') ? message.id : null
  const { code, message: text, data } = asRpcError(thrown)
  return { jsonrpc: '2.0', id, error: { code, message: text, ...(data !== undefined && { data }) } }
}
