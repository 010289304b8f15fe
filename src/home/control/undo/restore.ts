import { commandProblem } from '../../../rogo/attributes-commands.js'
import { valuesOf } from '../../../rogo/attributes-readings.js'
import { Attr, attributes, COVER_MOVING, coverCodes, irKeyCodes, type Command } from '../../../rogo/attributes.js'
import type { Appliance } from '../../devices/appliances.js'
import { mayControl } from '../../choices/choices.js'
import type { Element } from '../../devices/elements.js'
import type { CallContext } from '../../call-context.js'
import { carrierOf, takesAttribute, usesKeys } from '../../devices/abilities.js'
import { lockAndRead } from '../send/lock-and-read.js'
import { dispatch } from '../dispatch.js'
import { isSecuring } from '../plan/doors.js'
import { combine } from '../plan/encode.js'
import { mentions } from '../confirm/compare-state.js'
import type { ControlResult, Known, CommandOptions, Plan, Refusal } from '../order.js'
import type { ElementCommand } from '../plan/settings.js'
import { whyItNeedsNaming } from '../plan/plan-group.js'
import { hasValue, switchesOff, type Setting } from '../plan/settings.js'
import { appliancesIn } from '../select/stored-targets.js'

/** `unseen` if the device never reported the value that was set, and so may have it without the cloud knowing. */
export type Restorable = Setting & { unseen?: boolean }

/** The command that brings an earlier value back, if there is one. */
export function wayBack({ was }: Setting): Command | undefined {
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

/** Puts back the settings that still have the value that was set. No door opens. */
export function restore(
  context: CallContext,
  settings: readonly Restorable[],
  ofDevice: (uuid: string) => Appliance[],
  options: CommandOptions,
): Promise<ControlResult> {
  const settingsFor = (uuid: string): Restorable[] => settings.filter((setting) => setting.uuid === uuid)
  const appliances = [...new Set(settings.map(({ uuid }) => uuid))].flatMap((uuid) =>
    appliancesIn({ uuid, elements: settingsFor(uuid).map(({ element }) => element) }, ofDevice(uuid)),
  )
  const plan = (appliance: Appliance, known: Known): Plan =>
    planWayBack(appliance, settingsFor(appliance.device.uuid), known, options)
  const lookup = { guess: appliances, check: async () => appliances }
  return lockAndRead(
    context,
    lookup,
    () => ({ commanded: appliances }),
    (locked) => dispatch(context, locked, { appliances, plan }, { ...options, unattended: true }),
  )
}

function planWayBack(appliance: Appliance, ofDevice: Restorable[], known: Known, { mustStop }: CommandOptions): Plan {
  const own = ofDevice.filter(({ element }) => appliance.elements.some(({ id }) => id === element))
  const reversible = own.filter(wayBack)
  if (reversible.length === 0) return { skip: 'Its earlier state is not known.' }
  const verdicts = reversible.map((setting) => isStillOurs(setting, known))
  const ours = reversible.filter((_, index) => verdicts[index])
  if (ours.length === 0 && verdicts.includes(undefined))
    return { status: 'failed', reason: 'Its present state is not known.' }
  if (ours.length === 0) return { skip: 'It has been changed since, and stays as it is.' }

  const plan = unlessUnnamed(appliance, ours, stepsBack(appliance, ours, known))
  if ('steps' in plan && mayControl(appliance)) return plan
  // Whatever keeps a fan from its earlier speed must not keep it running.
  const stops = ours.filter((setting) => stopsOrShuts(wayBack(setting)!))
  return mustStop && stops.length > 0 ? stepsBack(appliance, stops, known) : plan
}

function stepsBack({ elements }: Appliance, settings: Setting[], known: Known): Plan {
  const steps: ElementCommand[] = []
  for (const element of elements) {
    const own = settings.filter((setting) => setting.element === element.id)
    const commands = encodeWayBack(element, own, known)
    if ('reason' in commands) return commands
    steps.push(...commands.map((command) => ({ element: element.id, command })))
  }
  return steps.length > 0 ? { steps } : { skip: 'Its earlier state cannot be sent to it.' }
}

/** What came with its room gets nothing that it would have to be named for. The door rule speaks for itself. */
function unlessUnnamed(appliance: Appliance, settings: Setting[], plan: Plan): Plan {
  if (!('steps' in plan) || appliance.door || settings.every(({ named }) => named)) return plan
  const why = whyItNeedsNaming(appliance, plan.steps)
  return why ? { skip: `${why}: call control_home, and name it in devices.` } : plan
}

function stopsOrShuts(command: Command): boolean {
  return switchesOff(command) || isSecuring(command)
}

/** A person wins. Undefined if that cannot be told. What stops or shuts is sent even then: it is the safe mistake. */
function isStillOurs(setting: Restorable, { reported, expected }: Known): boolean | undefined {
  const { element, set, unseen } = setting
  const back = wayBack(setting)!
  const coming = valuesOf(expected?.[element]).get(set[0]!)
  if (!coming) return stopsOrShuts(back) || undefined
  if (mentions(expected?.[element], set)) return true
  // A gate that has opened fully may go on to report that it has stopped.
  if (set[0] === Attr.cover && hasValue(coverAsItWas(coming), set)) return true
  // An earlier try may be on its way, and may never arrive.
  return hasValue(coming, back) && (Boolean(unseen) || mentions(reported?.[element], set))
}

/** On comes first and off last, since a setting may switch a device on. */
function encodeWayBack(element: Element, settings: Setting[], { expected }: Known): Command[] | Refusal {
  const rank = (command: Command): number => (command[0] !== Attr.power ? 0 : switchesOff(command) ? 1 : -1)
  const commands = settings
    .map((setting) => wayBack(setting)!)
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
