import { colourName } from '../../../src/base/colour-name.js'
import { supports, type Row, type State } from './rows.js'
import { text } from './texts.js'

/**
 * A lamp reports both its colour and its white, but not which is shining. The panel assumes the one that changed last.
 */
export function lightModeAfter(before: Row | undefined, state: State): Row['lightMode'] {
  const hasChanged = (mode: 'color' | 'kelvin'): boolean =>
    before?.state[mode] !== undefined && state[mode] !== undefined && before.state[mode] !== state[mode]
  if (hasChanged('color') && hasChanged('kelvin')) return undefined
  return (['color', 'kelvin'] as const).find(hasChanged) ?? before?.lightMode
}

/** Nothing if the lamp has both modes, and the panel has not yet seen it change. */
export function lightModeOf(row: Row): Row['lightMode'] {
  if (!supports(row, 'color')) return 'kelvin'
  return supports(row, 'kelvin') ? row.lightMode : 'color'
}

/** The colour that a lamp which is on shines in, or was last set to. */
export function colourOf(row: Row): string | undefined {
  return row.state.power === 'off' || lightModeOf(row) === 'kelvin' ? undefined : row.state.color
}

export function colourInWords(row: Row): string | undefined {
  const colour = colourOf(row)
  if (!colour) return undefined
  const name = colourName(colour)[text.language]
  return lightModeOf(row) === 'color' ? name : text.lastColour(name)
}
