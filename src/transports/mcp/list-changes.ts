import { READ_SCOPE, type Caller } from '../../base/caller.js'
import type { Catalog, Kind } from '../../catalog/catalog.js'
import type { Homes } from '../../home/homes.js'
import type { Connections } from '../../oauth/connections.js'
import type { Stop } from '../../store/store.js'

export interface ListSources {
  catalog: Catalog
  connections: Connections
  homes: Homes
}

/**
 * Calls `changed` when one of the caller's lists changes. Its tools depend on its rights, and its resources on its
 * devices.
 */
export function watchLists(
  { catalog, connections, homes }: ListSources,
  caller: Caller,
  changed: (kind: Kind) => void,
): Stop {
  const stops = [catalog.onChange(changed), connections.onRightsChanged(caller.connectionId, () => changed('tool'))]
  if (caller.scopes.includes(READ_SCOPE)) stops.push(homes.onDevicesChanged(caller, () => changed('resource')))
  return () => stops.forEach((stop) => stop())
}
