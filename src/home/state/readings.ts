import { readingsOf, type ElementState, type Readings } from '../../rogo/attributes-readings.js'
import { hexOfHsv } from '../../rogo/attributes-color.js'
import { Attr } from '../../rogo/attributes.js'
import type { ElementStates } from '../../rogo/records.js'
import type { Appliance } from '../devices/appliances.js'
import { dimsByColor, isAirConditioner } from '../devices/abilities.js'
import type { Element } from '../devices/elements.js'

/** An element's state in plain units. Some attributes mean what they do only on some elements. */
export function readingsFor(element: Element | undefined, state: ElementState | undefined): Readings {
  const readings = readingsOf(state)
  if (!element || !state) return readings

  const rawMode = state[Attr.mode]
  if (rawMode && !isAirConditioner(element)) {
    delete readings.mode
    readings[`attr${Attr.mode}`] = rawMode.slice(1)
  }
  const [, hue = 0, saturation = 0, level = 0] = state[Attr.color] ?? []
  if (level > 0 && dimsByColor(element)) {
    readings.brightness = Math.max(1, Math.round(level / 10))
    readings.color = hexOfHsv([hue, saturation, 1000])
  }
  return readings
}

/** An appliance of several unnamed gangs is on while any is, and then says which. */
export function stateOf({ elements }: Appliance, reported: ElementStates | undefined): Readings {
  const each = elements.map((element) => readingsFor(element, reported?.[element.id]))
  const { connection, ...state } = each.reduce((merged, readings) => ({ ...readings, ...merged }), {})
  const elementsOn = elements.filter((_, index) => each[index]!.power === 'on').map(({ id }) => id)
  const partlyOn = elementsOn.length > 0 && each.some(({ power }) => power === 'off')
  return partlyOn ? { ...state, power: 'on', elementsOn } : state
}
