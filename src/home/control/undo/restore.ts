import { commandProblem } from '../../../rogo/attributes-commands.js'
import { valuesOf } from '../../../rogo/attributes-readings.js'
import {
  Attr,
  attributes,
  COVER_MOVING,
  coverCodes,
  irKeyCodes,
  powerCodes,
  type Command,
} from '../../../rogo/attributes.js'
import type { Appliance } from '../../devices/appliances.js'
import { mayControl } from '../../choices/choices.js'
import type { Element } from '../../devices/elements.js'
import { carrierOf, takesAttribute, usesKeys } from '../../devices/abilities.js'
import { stopsOrShuts } from '../plan/doors.js'
import { combine } from '../plan/encode.js'
import { mentions } from '../confirm/compare-state.js'
import type { Known, CommandOptions, Plan, Refusal } from '../order.js'
import { whyItNeedsNaming } from '../plan/plan-group.js'
import type { CommandRequest } from '../plan/plan-targets.js'
import { hasValue, needsPower, switchesOff, type ElementCommand, type Setting } from '../plan/settings.js'
import type { StoredDevices } from '../select/stored-devices.js'
import { partsOfElements } from '../select/stored-targets.js'

export interface Restorable extends Setting {
  /** The device never reported the value that was set, and so may have it without the cloud knowing. */
  unseen?: boolean
  /** With `unseen`: the other values that the gateway has set, and that the device may still have. */
  earlier?: Command[]
}

/** The command that brings an earlier value back, if there is one. */
export function putBackCommandOf({ was }: Setting): Command | undefined {
  const command = was?.[0] === Attr.cover ? coverAsItWas(was) : was
  // A colour of all zeroes is none, and sending it would make the lamp dark.
  const isNoColor = command?.[0] === Attr.color && command[3] === 0
  return command && !isNoColor && !commandProblem(command) ? command : undefined
}

function coverAsItWas([, motion, percent]: Command): Command | undefined {
  if (percent === undefined)
    return motion === coverCodes.close || motion === coverCodes.open ? [Attr.cover, motion] : undefined
  if (percent === 0 || percent === 100) return [Attr.cover, percent === 0 ? coverCodes.close : coverCodes.open]
  return [Attr.cover, COVER_MOVING, percent]
}

export function isChange({ set, was }: Setting): boolean {
  return !hasValue(was, set)
}

/** The request that puts back the settings that still have the value that was set. */
export function putBackRequest(
  settings: readonly Restorable[],
  devices: StoredDevices,
  options: CommandOptions,
): CommandRequest {
  const settingsOf = ({ device, elements }: Appliance): Restorable[] =>
    settings.filter(({ uuid, element }) => uuid === device.uuid && elements.some(({ id }) => id === element))
  return {
    appliances: partsOfElements(settings).flatMap((part) => devices.appliancesOf(part)),
    plan: (appliance, known) => planPutBackOf(appliance, settingsOf(appliance), known, options),
  }
}

function planPutBackOf(appliance: Appliance, own: Restorable[], known: Known, { mustStop }: CommandOptions): Plan {
  const reversible = own.filter(putBackCommandOf)
  if (reversible.length === 0) return { skip: 'Its earlier state is not known.' }
  const verdicts = reversible.map((setting) => isStillOurs(setting, known))
  const unchanged = reversible.filter((_, index) => verdicts[index])
  if (unchanged.length === 0 && verdicts.includes(undefined))
    return { status: 'failed', reason: 'Its present state is not known.' }
  if (unchanged.length === 0) return { skip: 'It has been changed since, and stays as it is.' }
  const risky = unchanged.filter((setting) => wouldSwitchOn(setting, unchanged, known))
  // An end leaves a dark lamp alone. With `undo` the user wants the level back, so it sends the level and then "off".
  const ours = mustStop ? unchanged.filter((setting) => !risky.includes(setting)) : [...unchanged, ...offAgain(risky)]
  if (ours.length === 0) return { skip: 'It is off, and stays off.' }

  const plan = skipIfItNeedsNaming(appliance, ours, putBackCommands(appliance, ours, known))
  if ('commands' in plan && mayControl(appliance)) return plan
  // If a fan cannot get its earlier speed back, it must still be switched off.
  const stops = ours.filter((setting) => stopsOrShuts(putBackCommandOf(setting)!))
  return mustStop && stops.length > 0 ? putBackCommands(appliance, stops, known) : plan
}

/** A level or a mode can switch on a device that is off. It is safe together with the power that is put back. */
function wouldSwitchOn({ element, set }: Setting, together: Setting[], { expected }: Known): boolean {
  const power = valuesOf(expected?.[element]).get(Attr.power)
  const setsPower = together.some((one) => one.element === element && one.set[0] === Attr.power)
  return needsPower(set) && power !== undefined && switchesOff(power) && !setsPower
}

function offAgain(settings: Setting[]): Setting[] {
  const off = [Attr.power, powerCodes.off]
  return [...new Map(settings.map((one) => [one.element, { ...one, set: off, was: off }])).values()]
}

function putBackCommands({ elements }: Appliance, settings: Setting[], known: Known): Plan {
  const commands: ElementCommand[] = []
  for (const element of elements) {
    const own = settings.filter((setting) => setting.element === element.id)
    const encoded = encodePutBack(element, own, known)
    if ('reason' in encoded) return encoded
    commands.push(...encoded.map((command) => ({ element: element.id, command })))
  }
  return commands.length > 0 ? { commands } : { skip: 'Its earlier state cannot be sent to it.' }
}

/** Undoing a room's command never restarts a device that must be named, such as a heater. */
function skipIfItNeedsNaming(appliance: Appliance, settings: Setting[], plan: Plan): Plan {
  if (!('commands' in plan) || appliance.door || settings.every(({ named }) => named)) return plan
  const why = whyItNeedsNaming(appliance, plan.commands)
  return why ? { skip: `${why}: call control_home, and name it in devices.` } : plan
}

/**
 * Whether a setting still has the gateway's value, and not one that a person has given it. Undefined if that is
 * unknown. If putting back stops or shuts the device, an unknown state counts as ours: that is the safer mistake.
 */
export function isStillOurs(setting: Restorable, { reported, expected }: Known): boolean | undefined {
  const { element, set, unseen, earlier = [] } = setting
  const back = putBackCommandOf(setting) ?? set
  const coming = valuesOf(expected?.[element]).get(set[0]!)
  if (!coming) return stopsOrShuts(back) || undefined
  if (mentions(expected?.[element], set)) return true
  // A gate that has opened fully may go on to report that it has stopped.
  if (set[0] === Attr.cover && hasValue(coverAsItWas(coming), set)) return true
  if (unseen && earlier.some((value) => hasValue(coming, value))) return true
  // An earlier try may be on its way, and may never arrive.
  return hasValue(coming, back) && (Boolean(unseen) || mentions(reported?.[element], set))
}

/** "On" is sent first and "off" last, since another setting may switch a device on. */
function encodePutBack(element: Element, settings: Setting[], { expected }: Known): Command[] | Refusal {
  const rank = (command: Command): number => (command[0] !== Attr.power ? 0 : switchesOff(command) ? 1 : -1)
  const commands = settings
    .map((setting) => putBackCommandOf(setting)!)
    .sort((one, other) => rank(one) - rank(other))
    .map((command) => (command[0] === Attr.power && usesKeys(element, Attr.power) ? keyFor(command) : command))
    .filter(([attr]) => takesAttribute(element, attr!))
  const isListed = ([attr]: Command): boolean => attributes.has(attr!) && carrierOf(element, attr!) !== undefined
  const combined = combine(element, commands.filter(isListed), valuesOf(expected?.[element.id]))
  return 'reason' in combined ? combined : [...commands.filter((command) => !isListed(command)), ...combined]
}

function keyFor(power: Command): Command {
  return [Attr.irKey, irKeyCodes[switchesOff(power) ? 'off' : 'on']!]
}
