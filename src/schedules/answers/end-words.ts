import { timeInWords } from '../../base/home-time.js'
import { isSecuring } from '../../home/control/plan/doors.js'
import { hasValue, switchesOff, switchesOn } from '../../home/control/plan/settings.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { Attr } from '../../rogo/attributes.js'
import { holdsOn, valueAt } from '../holds/setting-holds.js'
import { groupBy } from '../../base/group-by.js'
import type { Hold } from '../model/hold.js'
import { appliancesOfHolds, namesOf } from './device-words.js'

/** The effects of an end, the most important first. `stay` means that a longer hold keeps the device as it is. */
const EFFECTS = ['off', 'lock', 'close', 'on', 'putBack', 'stay'] as const
type EndEffect = (typeof EFFECTS)[number]

const VERBS: Record<EndEffect, string> = {
  off: 'switch off',
  lock: 'lock',
  close: 'close',
  on: 'switch back on',
  putBack: 'put back',
  stay: 'leave',
}

/** The holds of one schedule that end together and in the same way. */
export interface End {
  holds: Hold[]
  endsAt: number
  effect: EndEffect
}

/**
 * The ends of some holds, the soonest first. `all` are all the user's holds, since an end depends on the others too.
 */
export function endsOf(holds: readonly Hold[], all: readonly Hold[]): End[] {
  const ofDevices = groupBy(holds, ({ uuid, element, endsAt }) => `${endsAt} ${uuid} ${element}`).map((some) => {
    const effects = some.map((hold) => effectOf(hold, all))
    return { holds: some, endsAt: some[0]!.endsAt, effect: EFFECTS.find((effect) => effects.includes(effect))! }
  })
  return groupBy(ofDevices, ({ endsAt, effect }) => `${endsAt} ${effect}`)
    .map((ends) => ({ ...ends[0]!, holds: ends.flatMap((end) => end.holds) }))
    .sort((one, other) => one.endsAt - other.endsAt)
}

/** Such as `switch off "Bơm"`. */
export function effectInWords({ holds, effect }: End, devices: StoredDevices): string {
  const names = namesOf(appliancesOfHolds(holds, devices))
  return `${VERBS[effect]} ${names}${effect === 'stay' ? ' as it is, because another schedule holds it longer' : ''}`
}

export function endInWords(end: End, devices: StoredDevices): string {
  const { zone, waitsForUntil } = end.holds[0]!
  const time = timeInWords(end.endsAt, zone)
  if (waitsForUntil && end.effect === 'on')
    return `It waits until ${time} to ${effectInWords(end, devices)}. After that the device stays off.`
  const sentence = `On ${time}${waitsForUntil ? ' at the latest' : ''}: ${effectInWords(end, devices)}.`
  return isRetried(end) ? `${sentence} That has not been confirmed yet, and is being tried again.` : sentence
}

export function isRetried({ holds }: End): boolean {
  return holds.some(({ tries }) => tries && tries.nextAt > tries.firstAt)
}

function effectOf(hold: Hold, all: readonly Hold[]): EndEffect {
  const holds = holdsOn(all, hold)
  const value = valueAt(holds, hold.endsAt)
  if (switchesOff(value)) return 'off'
  if (isSecuring(value)) return value[0] === Attr.lock ? 'lock' : 'close'
  if (hasValue(value, valueAt(holds, hold.endsAt - 1))) return 'stay'
  return switchesOn(value) ? 'on' : 'putBack'
}
