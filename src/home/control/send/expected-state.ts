import { valuesOf } from '../../../rogo/attributes-readings.js'
import type { Command } from '../../../rogo/attributes.js'
import type { AttributeValues, ElementStates } from '../../../rogo/records.js'
import { hasValue, slotOf, type Setting } from '../plan/settings.js'

/** A device's state once the commands in flight have arrived. */
export function expectedState(
  reported: ElementStates | undefined,
  inFlight: readonly Setting[],
): ElementStates | undefined {
  if (inFlight.length === 0) return reported
  const expected = new Map(Object.entries(reported ?? {}).map(([id, state]) => [id, valuesOf(state)]))
  const lastBySlot = new Map(inFlight.map((one) => [slotOf(one), one]))
  for (const [slot, { element, set }] of lastBySlot) {
    const values = expected.get(String(element)) ?? new Map<number, Command>()
    const now = values.get(set[0]!)
    const isOnItsWay = !hasValue(now, set) && inFlight.some((one) => slotOf(one) === slot && !isOvertaken(one, now))
    if (isOnItsWay) expected.set(String(element), values.set(set[0]!, set))
  }
  return Object.fromEntries([...expected].map(([id, values]) => [id, asReport(values)]))
}

/** A device's state once the settings have arrived. */
export function stateAfter(state: ElementStates | undefined, settings: readonly Setting[]): ElementStates {
  const after = new Map(Object.entries(state ?? {}).map(([id, one]) => [id, valuesOf(one)]))
  for (const { element, set } of settings)
    after.set(String(element), (after.get(String(element)) ?? new Map<number, Command>()).set(set[0]!, set))
  return Object.fromEntries([...after].map(([id, values]) => [id, asReport(values)]))
}

/** Whether the device no longer has the value that it had when the command was sent. */
function isOvertaken({ was }: Setting, now: Command | undefined): boolean {
  return was !== undefined && now !== undefined && String(was) !== String(now) && !hasValue(now, was)
}

function asReport(values: ReadonlyMap<number, Command>): AttributeValues {
  return Object.fromEntries([...values].map(([attr, value]) => [attr, [...value]]))
}
