import { READ_SCOPE, type Caller } from '../../base/caller.js'
import type { Catalog, Kind } from '../../catalog/catalog.js'
import type { Homes } from '../../home/homes.js'
import type { Stop } from '../../store/store.js'

export interface ListSources {
  catalog: Catalog
  homes: Homes
}

/** Calls `changed` when a list that this caller is given is no longer what it was. Their devices are resources. */
export function watchLists({ catalog, homes }: ListSources, caller: Caller, changed: (kind: Kind) => void): Stop {
  const stops = [catalog.onChange(changed)]
  if (caller.scopes.includes(READ_SCOPE)) stops.push(homes.onDevicesChanged(caller, () => changed('resource')))
  return () => stops.forEach((stop) => stop())
}
