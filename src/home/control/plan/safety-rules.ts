import { Attr, COVER_MOVING, coverCodes } from '../../../rogo/attributes.js'
import type { Appliance } from '../../devices/appliances.js'
import { mayControl } from '../../choices/choices.js'
import type { CallContext } from '../../call-context.js'
import { isSecuring, mayOpenDoor, needsUnlock } from './doors.js'
import type { CommandOptions, Plan, Refusal } from '../order.js'
import type { ElementCommand } from './settings.js'
import { aimsOf, switchesOff } from './settings.js'

interface Case {
  context: CallContext
  options: CommandOptions
  appliance: Appliance
  offline: boolean
}

export const VIEW_ONLY = 'The householder lets assistants only look at it.'
const NEVER_LATER =
  'It is a door, and no door opens later or through undo. The user can open it when they want it open.'

/** The rules that hold for every command, whoever planned it. The first that applies refuses it. */
const rules: [applies: (it: Case, commands: ElementCommand[]) => boolean, refusal: Refusal][] = [
  [
    ({ appliance, options }, commands) => !mayControl(appliance) && !(options.mustStop && onlyStop(commands)),
    { status: 'denied', reason: VIEW_ONLY },
  ],
  [
    ({ appliance, options }, commands) => Boolean(options.unattended) && mayOpenDoor(appliance.siblings, commands),
    { status: 'denied', reason: NEVER_LATER },
  ],
  [
    ({ appliance, context }, commands) => !context.caller.allowUnlock && mayOpenDoor(appliance.siblings, commands),
    { status: 'denied', reason: needsUnlock('It is a door. All but lock, close and stop') },
  ],
  [
    ({ appliance: { device } }) => device.eid === undefined || device.protocolCtl === undefined,
    {
      status: 'failed',
      reason: "Its record in the cloud lacks the eid or protocolCtl that a command needs. Use the maker's app.",
    },
  ],
  // The broker may keep a command, and a door would then open hours later with nobody there.
  [
    ({ appliance, offline }, commands) =>
      offline && (mayOpenDoor(appliance.siblings, commands) || commands.some(opensCover)),
    { status: 'offline', reason: 'Not sent: it could open later, when it is back online.', forNow: true },
  ],
]

export function applySafetyRules(it: Case, plan: Plan): Plan {
  if ('commands' in plan) return rules.find(([applies]) => applies(it, plan.commands))?.[1] ?? plan
  if (!('forNow' in plan) || mayControl(it.appliance)) return plan
  return 'skip' in plan ? { skip: VIEW_ONLY } : { status: 'denied', reason: VIEW_ONLY }
}

export function onlySwitchOff(commands: readonly ElementCommand[]): boolean {
  return commands.every((one) => aimsOf(one).some(switchesOff))
}

/** Whether the commands only switch off, lock, close or stop. */
export function onlyStop(commands: readonly ElementCommand[]): boolean {
  return commands.every((one) => onlySwitchOff([one]) || isSecuring(one.command))
}

function opensCover({ command: [attr, motion, percent] }: ElementCommand): boolean {
  return attr === Attr.cover && (motion === coverCodes.open || (motion === COVER_MOVING && percent !== 0))
}
