import type { ServerEvent } from '@modelcontextprotocol/server'
import { GatewayError, type ErrorCode } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import { MAX_SUBSCRIPTIONS } from '../../base/limits.js'
import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import type { Stop } from '../../store/store.js'
import { watchLists, type ListSources } from './list-changes.js'
import { Subscriptions, tooManySubscriptions } from './subscriptions.js'

/** Refusals that are about one URI, and that asking again would not change. */
const LASTING = new Set<ErrorCode>(['not_found', 'invalid_arguments', 'forbidden'])

/**
 * The events for one `subscriptions/listen`. The SDK answers that request itself and would acknowledge any URI, so
 * this runs first, and gives the request with only those that are being watched.
 */
export async function listenTo<Request extends { params?: unknown }>(
  request: Request,
  sources: ListSources & { pipeline: Pipeline },
  invocation: Invocation,
  publish: (event: ServerEvent) => void,
): Promise<{ honoured: Request; stop: Stop }> {
  const asked = urisAskedFor(request.params)
  if (asked.length > MAX_SUBSCRIPTIONS) throw tooManySubscriptions()

  const subscriptions = new Subscriptions(sources.pipeline, (uri) => publish({ kind: 'resource_updated', uri }))
  try {
    await Promise.all(asked.map((uri) => subscriptions.add(uri, invocation).catch(throwIfPassing)))
  } catch (error) {
    subscriptions.close()
    throw error
  }
  const stopListChanges = watchLists(sources, invocation.caller, (kind) => publish({ kind: `${kind}s_list_changed` }))
  return {
    honoured: asked.length > 0 ? withUris(request, subscriptions.uris) : request,
    stop: () => {
      stopListChanges()
      subscriptions.close()
    },
  }
}

/** None for a filter of the wrong shape, which the SDK refuses. */
export function urisAskedFor(params: unknown): string[] {
  const asked = isRecord(params) && isRecord(params.notifications) && params.notifications.resourceSubscriptions
  return Array.isArray(asked) && asked.every((uri) => typeof uri === 'string') ? asked : []
}

/** An outage fails the whole request, so that the client asks again and does not lose a subscription for good. */
function throwIfPassing(error: unknown): void {
  if (!(error instanceof GatewayError && LASTING.has(error.code))) throw error
}

function withUris<Request extends { params?: unknown }>(request: Request, resourceSubscriptions: string[]): Request {
  const params = request.params as { notifications: object }
  return { ...request, params: { ...params, notifications: { ...params.notifications, resourceSubscriptions } } }
}
