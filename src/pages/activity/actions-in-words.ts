import { colourName } from '../../base/colour-name.js'
import { GatewayError } from '../../base/errors.js'
import type { ActionSummary } from '../../home/activity/action-summary.js'
import { parseColor } from '../../home/control/plan/colors.js'
import { hexOfHsv } from '../../rogo/attributes-color.js'
import { modeCodes, nameOfCode } from '../../rogo/attributes.js'
import type { Comparison as Condition } from '../../schedules/model/routine.js'
import type { en } from '../texts/en.js'

type Text = (typeof en)['activity']
type Setting = [name: string, value: string | number | boolean]

/** The words that `control_device_simple` and `control_device` record, as the changes that they stand for. */
const DIRECT_WORDS: [pattern: RegExp, setting: (...found: string[]) => Setting][] = [
  [/^turn_(on|off)$/, (value) => ['power', value]],
  [/^(lock|unlock)$/, (value) => ['lock', value]],
  [/^set_mode (\d+)$/, (code) => ['mode', nameOfCode(modeCodes, Number(code)) ?? code]],
  [/^(?:set_)?(\w+) (\S+)$/, (name, value) => [name, value]],
]

/** Such as `turn on, brightness 40%`. */
export function actionInWords(deed: ActionSummary, text: Text): string {
  if (deed.kind === 'change') return settingsInWords(Object.entries(deed.changes), text)
  if (deed.kind === 'direct') return settingsInWords(deed.words.split(', ').flatMap(settingsIn), text)
  return text.deeds[deed.kind]
}

/** Such as `temperature above 30 °C`. */
export function conditionInWords({ reading, operator, value }: Condition, text: Text): string {
  const isYesOrNo = typeof value === 'boolean'
  const state = text.states[`${reading} ${isYesOrNo ? value === (operator === '=') : value}`]
  if (state) return operator === '=' || isYesOrNo ? state : text.anythingBut(state)
  const [label = reading, unit = ''] = text.quantities[reading] ?? []
  return `${label} ${text.comparisons[operator]} ${text.values[String(value)] ?? value}${unit}`
}

function settingsIn(words: string): Setting[] {
  const [pattern, setting] = DIRECT_WORDS.find(([one]) => one.test(words)) ?? []
  return pattern && setting ? [setting(...pattern.exec(words)!.slice(1))] : []
}

export function settingsInWords(settings: Setting[], text: Text): string {
  const phrases = settings
    .map((setting) => withValueInWords(setting, text))
    .flatMap(([name, value]) => {
      const [label, unit = ''] = text.quantities[name] ?? []
      const sign = name.endsWith('Change') && Number(value) > 0 ? '+' : ''
      const quantity = label && `${label} ${sign}${text.values[String(value)] ?? value}${unit}`
      return text.commands[`${name} ${value}`] ?? quantity ?? []
    })
  return phrases.join(', ') || text.deeds.command
}

/** A colour is recorded as the assistant wrote it, or as `#rrggbb`. A remote's key is recorded by its English code. */
function withValueInWords([name, value]: Setting, text: Text): Setting {
  if (name === 'irKey') return [name, text.remoteKeys[String(value)] ?? String(value).replaceAll('_', ' ')]
  if (name !== 'color') return [name, value]
  try {
    const { hsv, kelvin } = parseColor(String(value))
    return kelvin ? ['kelvin', kelvin] : [name, text.colour(colourName(hexOfHsv(hsv)))]
  } catch (error) {
    if (error instanceof GatewayError) return [name, value]
    throw error
  }
}
