import { toJson } from '../../base/control-characters.js'
import { parseJson } from '../../base/json.js'
import type { RpcErrorBody } from '../mcp/rpc-error.js'

/** The messages of proto/mcp.proto. */
export interface GrpcRequest {
  jsonrpc: string
  string_id: string
  method: string
  params_json: string
}

export interface GrpcResponse {
  jsonrpc: string
  string_id?: string
  result_json?: string
  error?: { code: number; message: string; data_json?: string }
  method?: string
  params_json?: string
}

interface Outgoing {
  id?: string | number | null
  result?: unknown
  error?: RpcErrorBody
  method?: string
  params?: unknown
}

/** Throws if `params_json` is not JSON within the limits. */
export function toJsonRpc({ jsonrpc, string_id, method, params_json }: GrpcRequest): object {
  return {
    jsonrpc: jsonrpc || '2.0',
    ...(string_id && { id: string_id }),
    method,
    ...(params_json && { params: parseJson(params_json) }),
  }
}

export function fromJsonRpc({ id, result, error, method, params }: Outgoing): GrpcResponse {
  return {
    jsonrpc: '2.0',
    string_id: String(id ?? ''),
    result_json: toJson(result),
    error: error && { code: error.code, message: error.message, data_json: toJson(error.data) },
    method,
    params_json: toJson(params),
  }
}

/** About how many bytes a response holds. */
export function sizeOf({ error, ...fields }: GrpcResponse): number {
  const texts = [...Object.values(fields), error?.message, error?.data_json]
  return texts.reduce((sum, text) => sum + Buffer.byteLength(text ?? ''), 0)
}
