import { unpack } from '../../rogo/attributes-commands.js'
import { readingsOf } from '../../rogo/attributes-readings.js'
import { Attr, irKeyCodes, nameOfCode, type Command } from '../../rogo/attributes.js'
import type { SceneCommand } from '../../rogo/records.js'
import { nameOf } from '../appliances.js'
import type { Layout } from '../layout.js'
import { countThatFit } from '../page.js'
import { Target } from './doors.js'

const SCENE_TOKENS = 400

/** What a scene does, such as `Đèn trần: power off; Rèm: cover close`. */
export function describeScene(commands: readonly SceneCommand[], layout: Layout): string {
  const actions = commands.flatMap((command) =>
    Object.entries(command.cmds).map(
      ([element, { cmd }]) => `${targetName(command, Number(element), layout)}: ${inWords(cmd)}`,
    ),
  )
  if (actions.length === 0) return 'Unknown: its commands could not be read.'
  const shown = countThatFit(actions, SCENE_TOKENS)
  return [...actions.slice(0, shown), ...(shown < actions.length ? [`and ${actions.length - shown} more`] : [])].join(
    '; ',
  )
}

function targetName({ target, targetId }: SceneCommand, element: number, layout: Layout): string {
  if (target !== Target.device) return `all in ${layout.placeName(targetId) ?? 'an unknown place'}`
  const device = layout.lists.devices.get(targetId)
  if (!device) return 'an unknown device'
  return layout.appliancesOf(device).find((gang) => gang.element === element)?.name ?? nameOf(device)
}

function inWords(command: Command): string {
  if (command[0] === Attr.irKey) return `irKey ${nameOfCode(irKeyCodes, command[1]) ?? command[1]}`
  const readings =
    command.length === 0 ? {} : readingsOf(Object.fromEntries(unpack(command).map((part) => [part[0]!, part])))
  const words = Object.entries(readings).map(([key, value]) =>
    key === 'lock' ? String(value) : `${key} ${String(value)}`,
  )
  return words.join(', ') || 'an unknown command'
}
