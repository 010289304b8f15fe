import { commandProblem } from '../../../rogo/attributes-commands.js'
import { Attr, attributes, coverCodes, lockCodes, type Command } from '../../../rogo/attributes.js'
import type { Appliance } from '../../devices/appliances.js'
import type { Element } from '../../devices/elements.js'
import { switchesOff, type ElementCommand } from './settings.js'

/** Rogo's SDKs put a 0 after close and stop. */
const SECURING = [
  [Attr.lock, lockCodes.lock],
  [Attr.cover, coverCodes.close],
  [Attr.cover, coverCodes.close, 0],
  [Attr.cover, coverCodes.stop],
  [Attr.cover, coverCodes.stop, 0],
].map(String)

/** Whether a command is exactly lock, close or stop, with no further values. */
export function isSecuring(command: Command): boolean {
  return SECURING.includes(String(command))
}

/** Off, lock, close and stop: the commands that leave a home safer. */
export function stopsOrShuts(command: Command): boolean {
  return switchesOff(command) || isSecuring(command)
}

/** The door rule: whether any of the commands needs `allow_unlock`. The rule also applies to scenes. */
export function mayOpenDoor(elements: readonly Element[], commands: readonly ElementCommand[]): boolean {
  return commands.some((one) => !isSecuring(one.command) && reachedBy(elements, one).some(({ door }) => door))
}

/** A command that we cannot read, or one for an element that we do not know, may reach any part of the device. */
export function reachedBy(elements: readonly Element[], { element: id, command }: ElementCommand): readonly Element[] {
  const element = elements.find((candidate) => candidate.id === id)
  if (!element || !attributes.has(command[0]!) || commandProblem(command, element.temperatures)) return elements
  const movesMechanism = command[0] === Attr.lock || (command[0] === Attr.cover && element.type !== 'curtain')
  return movesMechanism ? elements : [element]
}

/**
 * Whether to read the device's record again. The cached one may be older than a rename to "Cổng" (gate), or than the
 * sale of the house with its lock.
 */
export function needsFreshRecord({ door, type, elements }: Appliance): boolean {
  return door || type === 'curtain' || elements.some(({ relay }) => relay)
}

export function needsUnlock(what: string): string {
  return `${what} needs allow_unlock, which this connection lacks. The user can use the maker's app, or tick "Allow unlocking" for it on the /account page of this gateway (over stdio: --allow-unlock).`
}
