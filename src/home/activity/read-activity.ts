import { within } from '../../base/optional-read.js'
import type { CallContext } from '../call-context.js'
import type { Choices } from '../choices/choices.js'
import { addressOf } from '../devices/appliances.js'
import type { Layout } from '../inventory/layout.js'
import { ownerOf } from '../owner.js'
import type { Activity } from './activity-log.js'
import { concernsDoors, type ActivityEntry, type ActivityTarget } from './entry.js'
import { filterByDevice } from './filter-by-device.js'
import { withPlace } from './targets.js'

const PATIENCE_MS = 3000

export interface ActivityQuery {
  /** A name, a kind such as "lights", a room, or a uuid. */
  device?: string
  since?: number
  doorsOnly?: boolean
}

type Address = Pick<ActivityTarget, 'uuid' | 'element'>

/** The caller's activity, without what is hidden from the caller, and with the householder's names for the devices. */
export async function readActivity(context: CallContext, query: ActivityQuery = {}): Promise<Activity> {
  const { caller, records, inventory } = context
  const [activity, choices] = await Promise.all([
    records.activity.read(ownerOf(caller), query.since),
    inventory.choices(),
  ])
  const isHidden = await hiddenTest(context, choices)
  // The activity can be read while the cloud is down. A filter then goes by the recorded names alone.
  const layout =
    query.device || query.doorsOnly ? await within(PATIENCE_MS, inventory.layout('recent')) : await inventory.lastSeen()

  let entries = activity.entries
    .flatMap((entry) => withoutHidden(entry, isHidden))
    .map((entry) => ({ ...entry, targets: entry.targets.map((target) => asKnownToday(target, choices, layout)) }))
  if (query.doorsOnly) entries = entries.filter(concernsDoors)
  if (query.device) entries = filterByDevice(entries, query.device, layout)
  return { ...activity, entries }
}

export async function hiddenTest({ inventory }: CallContext, choices: Choices): Promise<(address: Address) => boolean> {
  const hidden = new Set([...choices].filter(([, { access }]) => access === 'hidden').map(([address]) => address))
  if (hidden.size === 0) return () => false
  const { devices } = await inventory.view('recent')
  // A device whose gangs are all hidden is not in the view.
  const goneFromView = new Set(
    [...hidden].map((address) => address.split(':')[0]!).filter((uuid) => !devices.has(uuid)),
  )
  return (address) => hidden.has(address.uuid) || hidden.has(addressOf(address)) || goneFromView.has(address.uuid)
}

/** Nothing for an entry that was only about hidden devices. */
function withoutHidden(entry: ActivityEntry, isHidden: (address: Address) => boolean): ActivityEntry[] {
  const targets = entry.targets.filter((target) => !isHidden(target))
  if (targets.length === 0 && entry.targets.length > 0) return []
  const { reason } = entry
  return [{ ...entry, targets, reason: reason?.device && isHidden(reason.device) ? { code: reason.code } : reason }]
}

/** Adds the householder's own names. A target that an older release recorded also gets today's room, home and door. */
function asKnownToday(target: ActivityTarget, choices: Choices, layout: Layout | undefined): ActivityTarget {
  const otherNames = choices.get(addressOf(target))?.names?.filter((name) => name !== target.name) ?? []
  const { locationId, ...placed } = target.home ? target : withPlace(target, layout)
  return { ...placed, home: target.home ?? layout?.placeName(locationId), ...(otherNames.length > 0 && { otherNames }) }
}
