import { commandProblem } from '../../rogo/attributes-commands.js'
import { Attr, attributes, coverCodes, lockCodes, type Command } from '../../rogo/attributes.js'
import type { Device } from '../../rogo/records.js'
import type { Appliance } from '../appliances.js'
import { elementsOf } from '../elements.js'
import type { Step } from './order.js'

const SECURING = [
  [Attr.lock, lockCodes.lock],
  [Attr.cover, coverCodes.close],
  [Attr.cover, coverCodes.stop],
].map(String)

/** Lock, close and stop, with nothing after them. */
export function isSecuring(command: Command): boolean {
  return SECURING.includes(String(command))
}

/** The door rule: whether any of the steps needs `allow_unlock`. Commands and scenes alike are judged here. */
export function mayOpenDoor(device: Device, steps: readonly Step[]): boolean {
  const elements = elementsOf(device)
  return steps.some(({ element: id, command }) => {
    if (isSecuring(command)) return false
    const element = elements.find((candidate) => candidate.id === id)
    // A command that we cannot read, or one for an element that we do not know, may reach any part of the device.
    const understood = element && attributes.has(command[0]!) && !commandProblem(command, element.temperatures)
    if (understood && command[0] !== Attr.lock && command[0] !== Attr.cover) return element.door
    if (understood && element.type === 'curtain' && command[0] === Attr.cover) return element.door
    return elements.some(({ door }) => door)
  })
}

/** A cached record may be older than a rename to "Cổng", or than the sale of the house with its lock. */
export function needsFreshRecord({ door, elements }: Appliance): boolean {
  return door || elements.some(({ relay }) => relay)
}

export function needsUnlock(what: string): string {
  return `${what} needs allow_unlock, which this connection lacks. The user can use the maker's app, or connect again and allow unlocking.`
}
