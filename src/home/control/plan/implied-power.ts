import { readingsOf, type Readings } from '../../../rogo/attributes-readings.js'
import type { ElementStates } from '../../../rogo/records.js'
import type { Element } from '../../devices/elements.js'
import { can, colorsItsButton } from '../../devices/abilities.js'
import { NEED_POWER, type Changes } from './changes.js'
import { takesChange } from './encode.js'
import type { Known } from '../order.js'

interface Case {
  element: Element
  changes: Changes
  known: Known
  named: boolean
}

interface Rule {
  when: (it: Case) => boolean
  send: (it: Case) => Changes
}

/** When a change also switches the device on or off. The first rule that applies decides. */
const rules: Record<string, Rule> = {
  'brightness 0 means off': {
    when: ({ element, changes }) =>
      changes.brightness === 0 && (element.type === 'light' || can(element, 'brightness')),
    send: ({ changes }) => ({ ...changes, brightness: undefined, power: 'off' }),
  },
  'a step up on a dark lamp starts from zero, whatever it remembers': {
    when: (it) =>
      isRelativeChangeWhileOff(it) && it.changes.brightnessChange! > 0 && (it.named || it.changes.power === 'on'),
    send: ({ changes }) => ({
      ...changes,
      power: 'on',
      brightness: changes.brightnessChange,
      brightnessChange: undefined,
    }),
  },
  'power that was asked for stands': {
    when: ({ changes }) => changes.power !== undefined,
    send: ({ changes }) => changes,
  },
  'any other step leaves a dark lamp dark': {
    when: isRelativeChangeWhileOff,
    send: () => ({}),
  },
  'a step on a lamp whose "on" is still on its way repeats it': {
    when: (it) => isRelativeChange(it) && powerOf(it.known.reported, it.element) === 'off',
    send: ({ changes }) => ({ ...changes, power: 'on' }),
  },
  'a level, a colour or a mode switches on what is not surely on': {
    when: (it) => needsPower(it) && !isSurelyOn(it),
    send: ({ changes }) => ({ ...changes, power: 'on' }),
  },
}

export function withPower(it: Case): Changes {
  const rule = can(it.element, 'power') ? Object.values(rules).find(({ when }) => when(it)) : undefined
  return rule ? rule.send(it) : it.changes
}

export function powerOf(state: ElementStates | undefined, { id }: Element): Readings[string] | undefined {
  return readingsOf(state?.[id]).power
}

function isRelativeChange({ element, changes }: Case): boolean {
  return changes.brightnessChange !== undefined && can(element, 'brightness')
}

function isRelativeChangeWhileOff(it: Case): boolean {
  return isRelativeChange(it) && powerOf(it.known.expected, it.element) === 'off'
}

function needsPower({ element, changes }: Case): boolean {
  if (colorsItsButton(element)) return false
  return NEED_POWER.some((change) => changes[change] && takesChange(element, change, changes))
}

/** An "on" that was just sent may never arrive, so the device must also have reported it. */
function isSurelyOn({ element, known }: Case): boolean {
  return powerOf(known.reported, element) === 'on' && powerOf(known.expected, element) === 'on'
}
