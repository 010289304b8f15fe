import { commandProblem } from '../../../rogo/attributes-commands.js'
import { Attr, modeCodes, nameOfCode } from '../../../rogo/attributes.js'
import type { Appliance } from '../../devices/appliances.js'
import { invalid } from '../../answers/error-messages.js'
import type { Changes } from './changes.js'
import type { Known, Plan } from '../order.js'
import { planCommands } from './plan-named.js'
import { powerOf } from './implied-power.js'
import { onlySwitchOff } from './safety-rules.js'

export const actionNames = [
  'turn_on',
  'turn_off',
  'set_brightness',
  'set_kelvin',
  'set_temperature',
  'set_mode',
] as const

export interface SimpleAction {
  action: (typeof actionNames)[number]
  value?: number
  elementId?: number
}

/** An action of `control_device_simple` sends its one attribute, and implies no switching. */
export function planAction(appliance: Appliance, changes: Changes, known: Known, withItsSwitch: boolean): Plan {
  const plan = planCommands(appliance, known, () => changes)
  if (!('commands' in plan)) return plan
  const startsHeat = appliance.heats && !onlySwitchOff(plan.commands)
  const isKeptApart = appliance.elements.some((one) => one.singledOut && one.access === 'named')
  if (withItsSwitch && (startsHeat || isKeptApart))
    return { status: 'denied', reason: 'It does not go with its whole switch: give its elementId.' }
  // A lamp that is off also confirms a setting. The note keeps the user from thinking that it is lit.
  const staysOff = !changes.power && appliance.elements.some((element) => powerOf(known.expected, element) === 'off')
  return staysOff ? { ...plan, note: 'It was off, and this action does not switch it on. turn_on does.' } : plan
}

export function changesOf({ action, value = NaN }: SimpleAction): Changes {
  switch (action) {
    case 'turn_on':
      return { power: 'on' }
    case 'turn_off':
      return { power: 'off' }
    case 'set_brightness':
      if (value >= 0 && value <= 100) return { brightness: value }
      throw invalid('set_brightness needs a value of 0–100 percent.')
    case 'set_kelvin':
      if (!commandProblem([Attr.kelvin, value])) return { kelvin: value }
      throw invalid('set_kelvin needs a whole value of 0–65000 kelvin. Lamps do about 2200–6500.')
    case 'set_temperature':
      if (Number.isInteger(value)) return { temperature: value }
      throw invalid('set_temperature needs a value in whole °C, usually 16–30.')
    case 'set_mode': {
      const mode = nameOfCode(modeCodes, value) as Changes['mode']
      if (mode) return { mode }
      throw invalid('set_mode needs a value of 0–4: 0 auto, 1 cool, 2 dry, 3 heat, 4 fan.')
    }
  }
}
