import { unpack } from '../../../rogo/attributes-commands.js'
import { Attr, attributes, type Command } from '../../../rogo/attributes.js'
import type { AttributeValues, ElementStates } from '../../../rogo/records.js'
import { passesForWhite } from '../plan/colors.js'
import type { ElementCommand } from '../plan/settings.js'
import { aimsOf, hasValue } from '../plan/settings.js'

/** One value of an attribute in a state. `carrier` is the attribute itself, or a combined one that contains it. */
interface Copy {
  value: Command
  carrier: number
}

/** Whether a state clearly has all the values that the commands ask for. */
export function isInAskedState(commands: readonly ElementCommand[], state: ElementStates | undefined): boolean {
  return commands.every((one) => aimsOf(one).every((aim) => isBeyondDoubt(aim, state?.[one.element])))
}

/**
 * Whether a state shows that the commands have arrived. If it has several values for one attribute, a value that is new
 * since `earlier` decides.
 */
export function shows(
  commands: readonly ElementCommand[],
  state: ElementStates | undefined,
  earlier: ElementStates | undefined,
): boolean {
  return commands.every((one) => {
    const [now, before] = [state?.[one.element], earlier?.[one.element]]
    const isNew = ({ carrier }: Copy): boolean => String(now?.[carrier]) !== String(before?.[carrier])
    const isNewlySo = (aim: Command): boolean =>
      copiesOf(aim, now).some((copy) => hasValue(copy.value, aim) && isNew(copy))
    return aimsOf(one).every((aim) => isBeyondDoubt(aim, now) || isNewlySo(aim))
  })
}

/** Whether a state has the value `aim`, by itself or inside a combined attribute. */
export function mentions(state: AttributeValues | undefined, aim: Command): boolean {
  return copiesOf(aim, state).some(({ value }) => hasValue(value, aim))
}

function isBeyondDoubt(aim: Command, state: AttributeValues | undefined): boolean {
  const copies = copiesOf(aim, state)
  // The value in an air conditioner's combined attribute is often old, so the attribute's own value decides.
  const deciding = copies.filter(({ carrier }, index) => index === 0 || attributes.get(carrier)?.outranksParts)
  return copies.length > 0 && deciding.every(({ value }) => hasValue(value, aim)) && !showsColorInstead(aim, state)
}

/** A lamp that reports a colour may be showing that colour, even if it also reports a white. */
function showsColorInstead([attr, kelvin = 0]: Command, state: AttributeValues | undefined): boolean {
  const [, hue = 0, saturation = 0, level = 0] = state?.[Attr.color] ?? []
  return attr === Attr.kelvin && level > 0 && !passesForWhite([hue, saturation, level], kelvin)
}

/** All the values that a state has for an attribute, with the attribute's own value first. */
function copiesOf([attr]: Command, state: AttributeValues | undefined): Copy[] {
  const copies = Object.entries(state ?? {}).flatMap(([key, value]): Copy[] => {
    const carrier = Number(key)
    const part = carrier === attr ? value : attributes.get(carrier)?.parts && unpack(value).find(([id]) => id === attr)
    return part ? [{ value: part, carrier }] : []
  })
  return copies.sort((one, other) => Number(other.carrier === attr) - Number(one.carrier === attr))
}
