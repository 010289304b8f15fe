import type { ServerEvent } from '@modelcontextprotocol/server'
import { GatewayError, type ErrorCode } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import { MAX_SUBSCRIPTIONS } from '../../base/limits.js'
import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import type { Stop } from '../../store/store.js'
import { watchLists, type ListSources } from './list-changes.js'
import { Subscriptions, tooManySubscriptions } from './subscriptions.js'

/** These errors concern one URI, and would happen again on a retry. */
const PERMANENT_ERRORS = new Set<ErrorCode>(['not_found', 'invalid_arguments', 'forbidden'])

/**
 * Starts the subscriptions of one `subscriptions/listen` request. The SDK would acknowledge every URI in the request.
 * So this runs first, and returns the request with only the URIs that are really watched.
 */
export async function listenTo<Request extends { params?: unknown }>(
  request: Request,
  sources: ListSources & { pipeline: Pipeline },
  invocation: Invocation,
  publish: (event: ServerEvent) => void,
): Promise<{ acknowledged: Request; stop: Stop }> {
  const asked = urisAskedFor(request.params)
  if (asked.length > MAX_SUBSCRIPTIONS) throw tooManySubscriptions()

  const subscriptions = new Subscriptions(sources.pipeline, (uri) => publish({ kind: 'resource_updated', uri }))
  try {
    await Promise.all(asked.map((uri) => subscriptions.add(uri, invocation).catch(throwIfTemporary)))
  } catch (error) {
    subscriptions.close()
    throw error
  }
  const stopListChanges = watchLists(sources, invocation.caller, (kind) => publish({ kind: `${kind}s_list_changed` }))
  return {
    acknowledged: asked.length > 0 ? withUris(request, subscriptions.uris) : request,
    stop: () => {
      stopListChanges()
      subscriptions.close()
    },
  }
}

/** The URIs that a request subscribes to. A malformed request has none, and the SDK refuses it later. */
export function urisAskedFor(params: unknown): string[] {
  const asked = isRecord(params) && isRecord(params.notifications) && params.notifications.resourceSubscriptions
  return Array.isArray(asked) && asked.every((uri) => typeof uri === 'string') ? asked : []
}

/**
 * Rethrows a temporary error, so that the whole request fails. The client then asks again, and loses no subscription.
 */
function throwIfTemporary(error: unknown): void {
  if (!(error instanceof GatewayError && PERMANENT_ERRORS.has(error.code))) throw error
}

function withUris<Request extends { params?: unknown }>(request: Request, resourceSubscriptions: string[]): Request {
  const params = request.params as { notifications: object }
  return { ...request, params: { ...params, notifications: { ...params.notifications, resourceSubscriptions } } }
}
