import { readingsOf } from '../../rogo/attributes-readings.js'
import type { AttributeValues, ElementStates } from '../../rogo/records.js'
import type { Appliance } from '../appliances.js'
import type { ApplianceType, Element } from '../elements.js'
import { can, describeAbilities } from './abilities.js'
import {
  changesIn,
  changeThatNeedsPower,
  CLIMATE_CHANGES,
  LIGHT_CHANGES,
  type Change,
  type Changes,
} from './changes.js'
import { mayOpenDoor } from './doors.js'
import { encode, takesChange } from './encode.js'
import type { Plan, Refusal, Step } from './order.js'

/** What "the room" means when no type is given. A plug or an unnamed switch may be the fridge. */
const SWITCHED_WITH_ROOM: Record<'on' | 'off', readonly ApplianceType[]> = {
  on: ['light'],
  off: ['light', 'fan', 'ac', 'tv'],
}

/** An appliance that was named takes all the changes or none. */
export function planNamed(appliance: Appliance, changes: Changes, reported: ElementStates | undefined): Plan {
  const lacking = changesIn(changes).filter((change) => !takes(appliance, change, changes))
  if (lacking.length > 0) return unsupported(appliance, lacking.join(' or '))
  const plan = planSteps(appliance, reported, (element, state) => withPower(element, changes, state, true))
  return 'steps' in plan ? { ...plan, note: offNote(appliance, changes, reported) } : plan
}

/** An appliance that came with its room or type takes the changes that are meant for its kind. */
export function planInGroup(
  appliance: Appliance,
  asked: Changes,
  reported: ElementStates | undefined,
  typeGiven: boolean,
): Plan {
  const changes = { ...asked }
  const others = changesIn(asked).filter((change) => change !== 'power')
  const taken = others.filter((change) => takes(appliance, change, asked))
  if (asked.color && appliance.type === 'light' && !taken.includes('color')) return { skip: 'It does not take color.' }
  if (asked.power && !typeGiven && !isSwitchedWithRoom(appliance, asked, others, taken)) {
    if (!taken.includes('cover') && takes(appliance, 'power', asked))
      return { skip: 'It may power something that must stay on. Switch it only if the user names it.' }
    changes.power = undefined
  }

  const meant = changesIn(changes).filter((change) => takes(appliance, change, changes))
  if (meant.length === 0) return { skip: describeAbilities(appliance.elements) }
  const plan = planSteps(appliance, reported, (element, state) => withPower(element, changes, state, false))
  if (!('steps' in plan)) return plan.badValue || plan.status === 'failed' ? plan : { skip: plan.reason }
  if (mayOpenDoor(appliance.device, plan.steps)) return { skip: 'It is a door: name it in devices.' }
  const kin = [LIGHT_CHANGES, CLIMATE_CHANGES]
    .filter((family) => taken.some((change) => family.includes(change)))
    .flat()
  const missed = others.filter(
    (change) => !taken.includes(change) && (appliance.type === 'light' ? LIGHT_CHANGES : kin).includes(change),
  )
  const notes = [missed.length > 0 && `It does not take ${missed.join(' or ')}.`, offNote(appliance, changes, reported)]
  return { ...plan, note: notes.filter(Boolean).join(' ') || undefined }
}

/** A temperature or speed is confirmed also on a device that is off, which must not pass for a cooler room. */
function offNote({ elements, infrared }: Appliance, changes: Changes, reported?: ElementStates): string | undefined {
  const startsIt = (element: Element): boolean =>
    withPower(element, changes, reported?.[element.id], false).power !== undefined
  const isOff = (element: Element): boolean => readingsOf(reported?.[element.id]).power === 'off'
  const climate = CLIMATE_CHANGES.some((change) =>
    elements.some((one) => changes[change] !== undefined && takesChange(one, change, changes)),
  )
  if (!climate || !elements.some(isOff) || elements.some(startsIt)) return undefined
  return `${infrared ? 'It was last switched off' : 'It is off'}, and this does not start it. power "on" does.`
}

function isSwitchedWithRoom({ type }: Appliance, { power }: Changes, others: Change[], taken: Change[]): boolean {
  if (power === 'off') return SWITCHED_WITH_ROOM.off.includes(type)
  // "On, at 25 degrees" is about the air conditioner, not the lamps.
  const onlyClimate = others.length > 0 && others.every((change) => CLIMATE_CHANGES.includes(change))
  // "On, at high speed" is about the fan, though an air conditioner has a speed too.
  const itsOwn = CLIMATE_CHANGES.filter((change) => type !== 'ac' || (change !== 'fanSpeed' && change !== 'swing'))
  return taken.some((change) => itsOwn.includes(change)) || (!onlyClimate && SWITCHED_WITH_ROOM.on.includes(type))
}

function takes({ elements, type }: Appliance, change: Change, changes: Changes): boolean {
  const meant = change === 'brightness' && changes.brightness === 0 && type === 'light' ? 'power' : change
  return elements.some((element) => takesChange(element, change, changes) || takesChange(element, meant, changes))
}

export function unsupported({ elements }: Appliance, what: string): Refusal {
  return { status: 'unsupported', reason: `It does not take ${what}. ${describeAbilities(elements)}` }
}

/** Encodes each element's changes. An element without any is one that must stay off. */
export function planSteps(
  { elements }: Appliance,
  reported: ElementStates | undefined,
  changesFor: (element: Element, state: AttributeValues | undefined) => Changes,
): { steps: Step[] } | Refusal {
  const steps: Step[] = []
  for (const element of elements) {
    const state = reported?.[element.id]
    const commands = encode(element, changesFor(element, state), state)
    if ('reason' in commands) return commands
    steps.push(...commands.map((command) => ({ element: element.id, command })))
  }
  return steps.length > 0 ? { steps } : { status: 'unsupported', reason: 'It is off, and stays off.' }
}

/** Adds the switching that a change implies. */
function withPower(element: Element, changes: Changes, state: AttributeValues | undefined, named: boolean): Changes {
  if (!can(element, 'power')) return changes
  const { brightness, brightnessChange } = changes
  if (brightness === 0 && (element.type === 'light' || can(element, 'brightness'))) {
    return { ...changes, brightness: undefined, power: 'off' }
  }
  if (changes.power) return changes

  const { power } = readingsOf(state)
  if (brightnessChange !== undefined && power === 'off' && can(element, 'brightness')) {
    // A dark lamp's real level is zero, whatever it remembers.
    return named && brightnessChange > 0
      ? { ...changes, power: 'on', brightness: brightnessChange, brightnessChange: undefined }
      : {}
  }
  const own = Object.fromEntries(
    changesIn(changes)
      .filter((change) => takesChange(element, change, changes))
      .map((change) => [change, changes[change]]),
  )
  return power !== 'on' && changeThatNeedsPower(own) ? { ...changes, power: 'on' } : changes
}
