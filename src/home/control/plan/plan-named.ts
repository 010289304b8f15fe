import type { Appliance } from '../../devices/appliances.js'
import type { Element } from '../../devices/elements.js'
import { colorsItsButton, describeAbilities } from '../../devices/abilities.js'
import { changesIn, CLIMATE_CHANGES, FILLED_IN, type Change, type Changes } from './changes.js'
import { encode, limitReached, takesChange } from './encode.js'
import type { Known, Plan, Refusal } from '../order.js'
import type { ElementCommand } from './settings.js'
import { powerOf, withPower } from './implied-power.js'

const BUTTON_COLOR = "The color is probably that of the switch's own button, and not of what it feeds."

/** An appliance that was named takes all the changes or none. */
export function planNamed(appliance: Appliance, changes: Changes, known: Known): Plan {
  const lacking = changesIn(changes).filter((change) => !takes(appliance, change, changes))
  if (lacking.length === 0) return planWithPower(appliance, changes, known, true)
  const refusal = unsupported(appliance, lacking.join(' or '))
  const isChoice = (change: Change): boolean => typeof changes[change] === 'string'
  const mayBeFilledIn = changesIn(changes).length > 1 && lacking.some(isChoice)
  return mayBeFilledIn ? { ...refusal, reason: `${refusal.reason} ${FILLED_IN}` } : refusal
}

/** The commands for the changes and for the power that they imply, with a note where they do less than was asked. */
export function planWithPower(appliance: Appliance, changes: Changes, known: Known, named: boolean): Plan {
  const changesFor = (element: Element): Changes => withPower({ element, changes, known, named })
  const plan = planCommands(appliance, known, changesFor)
  if (!('commands' in plan)) return plan
  const atLimit = appliance.elements.map((one) => limitReached(one, changesFor(one), known.expected?.[one.id]))
  const onlyButton = changes.color && appliance.elements.some(colorsItsButton) && BUTTON_COLOR
  return withNotes(plan, staysOffNote(appliance, known, changesFor), atLimit.find(Boolean), onlyButton)
}

export function withNotes(
  plan: { commands: ElementCommand[]; note?: string },
  ...notes: (string | false | undefined)[]
): Plan {
  return { ...plan, note: [...notes, plan.note].filter(Boolean).join(' ') || undefined }
}

/** A device that is off also confirms a temperature or a speed. The note keeps the user from thinking that it runs. */
function staysOffNote(
  { elements, infrared }: Appliance,
  known: Known,
  changesFor: (one: Element) => Changes,
): string | undefined {
  const staysOff = (element: Element): boolean => {
    const changes = changesFor(element)
    const isClimate = CLIMATE_CHANGES.some(
      (change) => changes[change] !== undefined && takesChange(element, change, changes),
    )
    return isClimate && !changes.power && powerOf(known.expected, element) === 'off'
  }
  if (!elements.some(staysOff)) return undefined
  return `${infrared ? 'It was last switched off' : 'It is off'}, and this does not start it. power "on" does.`
}

/** Any light takes `brightness: 0`, since that means off. */
export function takes({ elements, type }: Appliance, change: Change, changes: Changes): boolean {
  const meant = change === 'brightness' && changes.brightness === 0 && type === 'light' ? 'power' : change
  return elements.some((element) => takesChange(element, change, changes) || takesChange(element, meant, changes))
}

export function unsupported({ elements }: Appliance, what: string): Refusal {
  return { status: 'unsupported', reason: `It does not take ${what}. ${describeAbilities(elements)}` }
}

/** Encodes each element's changes. If no element has any, the appliance is off and must stay off. */
export function planCommands(
  { elements }: Appliance,
  { expected }: Known,
  changesFor: (element: Element) => Changes,
): { commands: ElementCommand[] } | Refusal {
  const commands: ElementCommand[] = []
  for (const element of elements) {
    const encoded = encode(element, changesFor(element), expected?.[element.id])
    if ('reason' in encoded) return encoded
    commands.push(...encoded.map((command) => ({ element: element.id, command })))
  }
  return commands.length > 0
    ? { commands }
    : { status: 'unsupported', reason: 'It is off, and stays off.', forNow: true }
}
