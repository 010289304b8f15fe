import type { ServerEvent } from '@modelcontextprotocol/server'
import type { Catalog } from '../../catalog/catalog.js'
import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import { isRecord } from '../../base/json.js'
import { MAX_SUBSCRIPTIONS } from '../../base/limits.js'
import type { Stop } from '../../store/store.js'
import { Subscriptions, tooManySubscriptions } from './subscriptions.js'

/**
 * The events for one `subscriptions/listen`. The SDK answers that request itself and would acknowledge any URI, so
 * this runs first, and refuses the whole request if one is not the caller's.
 */
export async function listenTo(
  params: unknown,
  { catalog, pipeline }: { catalog: Catalog; pipeline: Pipeline },
  invocation: Invocation,
  publish: (event: ServerEvent) => void,
): Promise<Stop> {
  const asked =
    isRecord(params) && isRecord(params.notifications) ? params.notifications.resourceSubscriptions : undefined
  // The SDK refuses a filter of the wrong shape.
  const uris = Array.isArray(asked) ? asked.filter((uri) => typeof uri === 'string') : []
  if (uris.length > MAX_SUBSCRIPTIONS) throw tooManySubscriptions()

  const subscriptions = new Subscriptions(pipeline, (uri) => publish({ kind: 'resource_updated', uri }))
  try {
    await Promise.all(uris.map((uri) => subscriptions.add(uri, invocation)))
  } catch (error) {
    subscriptions.close()
    throw error
  }
  const stopListChanges = catalog.onChange((kind) => publish({ kind: `${kind}s_list_changed` }))
  return () => {
    stopListChanges()
    subscriptions.close()
  }
}
