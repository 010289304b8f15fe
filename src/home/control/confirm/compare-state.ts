import { unpack } from '../../../rogo/attributes-commands.js'
import { Attr, attributes, type Command } from '../../../rogo/attributes.js'
import type { AttributeValues, ElementStates } from '../../../rogo/records.js'
import { passesForWhite } from '../plan/colors.js'
import type { ElementCommand } from '../plan/settings.js'
import { aimsOf, hasValue } from '../plan/settings.js'

/** One of the places where a state tells of an attribute: by itself, or as part of a combined one. */
interface Copy {
  value: Command
  carrier: number
}

/** Whether a state by itself leaves no doubt that the steps have nothing left to do. */
export function isInAskedState(commands: readonly ElementCommand[], state: ElementStates | undefined): boolean {
  return commands.every((one) => aimsOf(one).every((aim) => isBeyondDoubt(aim, state?.[one.element])))
}

/** Whether a state shows the steps done. Where its copies disagree, one that is new since `earlier` decides. */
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

/** Whether any part of a state still has a value. */
export function mentions(state: AttributeValues | undefined, aim: Command): boolean {
  return copiesOf(aim, state).some(({ value }) => hasValue(value, aim))
}

function isBeyondDoubt(aim: Command, state: AttributeValues | undefined): boolean {
  const copies = copiesOf(aim, state)
  // A copy in the AC's frame is often old, and yields to the attribute itself.
  const deciding = copies.filter(({ carrier }, index) => index === 0 || attributes.get(carrier)?.outranksParts)
  return copies.length > 0 && deciding.every(({ value }) => hasValue(value, aim)) && !showsColorInstead(aim, state)
}

/** A lamp that reports a colour may shine in it, whatever white it remembers. */
function showsColorInstead([attr, kelvin = 0]: Command, state: AttributeValues | undefined): boolean {
  const [, hue = 0, saturation = 0, level = 0] = state?.[Attr.color] ?? []
  return attr === Attr.kelvin && level > 0 && !passesForWhite([hue, saturation, level], kelvin)
}

/** The attribute's own value first. */
function copiesOf([attr]: Command, state: AttributeValues | undefined): Copy[] {
  const copies = Object.entries(state ?? {}).flatMap(([key, value]): Copy[] => {
    const carrier = Number(key)
    const part = carrier === attr ? value : attributes.get(carrier)?.parts && unpack(value).find(([id]) => id === attr)
    return part ? [{ value: part, carrier }] : []
  })
  return copies.sort((one, other) => Number(other.carrier === attr) - Number(one.carrier === attr))
}
