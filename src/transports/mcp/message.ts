import { InitializeRequestParamsSchema, JSONRPCRequestSchema } from '@modelcontextprotocol/sdk/types.js'
import { GatewayError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import { MAX_BATCH_MESSAGES } from '../../base/limits.js'
import { INVALID_PARAMS, INVALID_REQUEST, RpcError, type RequestId } from './rpc-error.js'

export type Params = Record<string, unknown>

export const LISTEN = 'subscriptions/listen'

/** A request has both `id` and `method`, a notification only `method`, and a response only `id`. */
export interface Message {
  id?: RequestId
  method?: string
  params: Params
}

/**
 * Checks one JSON-RPC message. The SDK silently drops a message that it cannot read, so it must get only checked ones.
 */
export function readMessage(message: unknown): Message {
  if (!isRecord(message) || message.jsonrpc !== '2.0') throw invalid('it must be an object with "jsonrpc": "2.0"')
  const { id, method } = message
  const params = standsForEmpty(message.params) ? {} : (message.params ?? {})
  if (method === undefined && ('result' in message || 'error' in message)) return { params: {} }
  if (typeof method !== 'string') throw invalid('"method" must be a string')
  if (id !== undefined && typeof id !== 'string' && typeof id !== 'number')
    throw invalid('"id" must be a string or a number')
  if (!isRecord(params)) throw invalid('"params" must be an object')
  if (params._meta !== undefined && !JSONRPCRequestSchema.shape.params.safeParse(params).success) {
    throw invalid('"params._meta" must be an object, and its progressToken a string or a whole number')
  }
  if (method === 'initialize' && standsForEmpty(params.capabilities)) params.capabilities = {}
  const [issue] = (method === 'initialize' && InitializeRequestParamsSchema.safeParse(params).error?.issues) || []
  if (issue)
    throw new RpcError(INVALID_PARAMS, `Bad parameter "${issue.path.join('.')}" for initialize: ${issue.message}.`)
  return { id, method, params }
}

/** The messages of a body that is one message or a batch. */
export function messagesOf(body: unknown): unknown[] {
  if (!Array.isArray(body)) return [withoutEmptyParams(body)]
  if (body.length === 0) throw invalid('a batch cannot be empty')
  if (body.length <= MAX_BATCH_MESSAGES) return body.map(withoutEmptyParams)
  throw new GatewayError('too_large', `A batch may hold at most ${MAX_BATCH_MESSAGES} messages.`)
}

export function isCancellation(message: unknown): boolean {
  return isRecord(message) && message.method === 'notifications/cancelled' && message.id === undefined
}

/** Removes `params` that are `null` or `[]`, because the SDK's classifier would refuse the message. */
function withoutEmptyParams(message: unknown): unknown {
  if (!isRecord(message) || !standsForEmpty(message.params)) return message
  const { params, ...rest } = message
  return rest
}

/** Whether a value is `null` or `[]`, which is how some programming languages write an empty object. */
export function standsForEmpty(value: unknown): boolean {
  return value === null || (Array.isArray(value) && value.length === 0)
}

function invalid(reason: string): RpcError {
  return new RpcError(INVALID_REQUEST, `Not a JSON-RPC message: ${reason}.`)
}
