import { NameNotFound, quote } from '../answers/error-messages.js'
import { addressOf, identityOf, type Appliance } from '../devices/appliances.js'
import type { Layout } from '../inventory/layout.js'
import { fitDevices } from '../names/find-devices.js'
import { match, Tier, type Named } from '../names/match.js'
import { parseName } from '../names/name.js'
import type { ActivityEntry, ActivityTarget } from './entry.js'
import { isSameGang } from './targets.js'

type Address = Pick<ActivityTarget, 'uuid' | 'element'>

/** The entries that concern what `text` names. Of an entry's other devices only the number is kept. */
export function filterByDevice(entries: ActivityEntry[], text: string, layout: Layout | undefined): ActivityEntry[] {
  const meant = addressesOf(text, entries, layout)
  const isMeant = (target: Address): boolean =>
    meant.some(({ uuid, element }) => uuid === target.uuid && isSameGang(element, target.element))
  return entries.flatMap((entry) => {
    if (!entry.targets.some(isMeant)) return []
    const isWholeScene = entry.targets.some((target) => target.scene && isMeant(target))
    const targets = entry.targets.filter((target) => isWholeScene || target.scene || isMeant(target))
    return [{ ...entry, targets, more: (entry.more ?? 0) + entry.targets.length - targets.length || undefined }]
  })
}

/** Looking does no harm, so a text that fits several devices means all of them. */
function addressesOf(text: string, entries: ActivityEntry[], layout: Layout | undefined): Address[] {
  const today = layout ? appliancesNamed(text, layout).map(identityOf) : []
  const recorded = match(text, recordedNames(entries))
  if (today.length > 0) return recorded.tier <= Tier.unaccented ? [...today, ...recorded.found] : today
  if (recorded.found.length > 0 || !layout) return recorded.found
  throw new NameNotFound(
    `The device ${quote(text)} was not found, in the home or in its activity. Call get_home for the names.`,
  )
}

export function appliancesNamed(text: string, layout: Layout): Appliance[] {
  try {
    const fit = fitDevices(layout, text, {})
    return fit.by === 'kind' ? fit.appliances : fit.candidates.flatMap(({ appliances }) => appliances)
  } catch (error) {
    if (!(error instanceof NameNotFound)) throw error
    const rooms = match(text, layout.rooms).found.map(({ name }) => name)
    return layout.appliances.filter(({ room }) => rooms.includes(room))
  }
}

/** The names in the entries also cover scenes, and devices that have been renamed or removed since. */
function recordedNames(entries: ActivityEntry[]): (Named & Address)[] {
  const targets = entries.flatMap((entry) => entry.targets)
  const distinct = new Map(targets.map((target) => [`${addressOf(target)} ${target.name}`, target]))
  return [...distinct.values()].map(({ uuid, element, name, otherNames = [], room }) => ({
    uuid,
    element,
    ids: [uuid.toLowerCase(), addressOf({ uuid, element }).toLowerCase()],
    names: [name, ...otherNames].map(parseName),
    places: room ? [parseName(room)] : [],
  }))
}
