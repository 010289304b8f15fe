import { unpack } from '../../rogo/attributes-commands.js'
import { Attr, COVER_MOVING, irKeyCodes, nameOfCode, POWER_TOGGLE, type Command } from '../../rogo/attributes.js'
import type { SceneCommand, SceneStep } from '../../rogo/records.js'
import { nameOf } from '../devices/appliances.js'
import type { Element } from '../devices/elements.js'
import type { Layout } from '../inventory/layout.js'
import { countThatFit } from '../answers/paging.js'
import { readingsFor } from '../state/readings.js'
import { Target } from './scene-targets.js'

const SCENE_TOKENS = 400
const UNITS = [
  [3600, 'h'],
  [60, 'min'],
  [1, 's'],
] as const

/**
 * A scene in words, without hidden devices. For example: `Đèn trần: power off; Bơm: power on, reversed after 30 min`.
 */
export function describeScene(commands: readonly SceneCommand[], layout: Layout): string {
  const steps = commands.flatMap((command) =>
    Object.entries(command.cmds).map(([id, step]) => ({ command, id: Number(id), step })),
  )
  if (steps.length === 0) return 'Unknown: its commands could not be read.'
  const actions = steps.flatMap(({ command, id, step }) => {
    const elements = command.target === Target.device ? layout.view.allElementsOf(command.targetId) : []
    const element = elements.find((one) => one.id === id)
    const isHidden = element ? element.access === 'hidden' : elements.some(({ access }) => access === 'hidden')
    return isHidden ? [] : [`${targetName(command, id, layout)}: ${inWords(step.cmd, element)}${timesOf(step)}`]
  })
  const shown = countThatFit(actions, SCENE_TOKENS)
  const rest = shown < actions.length ? [`and ${actions.length - shown} more`] : []
  return [...actions.slice(0, shown), ...rest].join('; ') || 'Unknown.'
}

function targetName({ target, targetId }: SceneCommand, element: number, layout: Layout): string {
  if (target !== Target.device) return `all in ${layout.placeName(targetId) ?? 'an unknown place'}`
  return deviceName(layout, targetId, element) ?? 'an unknown device'
}

/** A device's or a gang's name. Undefined if it is unknown or hidden. */
export function deviceName(layout: Layout, uuid: string, element: number | undefined): string | undefined {
  const device = layout.lists.devices.get(uuid)
  const isHidden = layout.view.allElementsOf(uuid).some(({ id, access }) => id === element && access === 'hidden')
  if (!device || isHidden) return undefined
  return layout.appliancesOf(device).find((gang) => gang.element === element)?.name ?? nameOf(device)
}

export function inWords(command: Command, element?: Element): string {
  const [attr, first, percent] = command
  if (attr === Attr.irKey) return `irKey ${nameOfCode(irKeyCodes, first) ?? first}`
  if (attr === Attr.power && first === POWER_TOGGLE) return 'power toggle'
  if (attr === Attr.cover && first === COVER_MOVING && percent !== undefined) return `coverPercent ${percent}`
  // The number after open, close or stop says nothing more.
  const parts = command.length === 0 ? [] : unpack(attr === Attr.cover ? command.slice(0, 2) : command)
  const readings = readingsFor(element, Object.fromEntries(parts.map((part) => [part[0]!, part])))
  const words = Object.entries(readings).map(([key, value]) =>
    key === 'lock' ? String(value) : `${key} ${String(value)}`,
  )
  return words.join(', ') || 'an unknown command'
}

function timesOf({ delay, reversing }: SceneStep): string {
  return (
    (delay > 0 ? ` after a delay of ${span(delay)}` : '') + (reversing > 0 ? `, reversed after ${span(reversing)}` : '')
  )
}

function span(seconds: number): string {
  const [size, unit] = UNITS.find(([one]) => seconds % one === 0) ?? UNITS[2]
  return `${seconds / size} ${unit}`
}
