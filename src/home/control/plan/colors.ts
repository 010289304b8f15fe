import { colord, extend } from 'colord'
import names from 'colord/plugins/names'
import { GatewayError } from '../../../base/errors.js'
import { hsvOfHex, type Hsv } from '../../../rogo/attributes-color.js'
import { match, Tier } from '../../names/match.js'
import { parseName } from '../../names/name.js'
import { quote } from '../../answers/error-messages.js'

extend([names])

export const kelvinRange = { min: 1000, max: 10_000 }
/** Ten degrees of hue, or a tenth of the saturation. */
const NEAR = 100

/** A white has both fields. A lamp with tunable white takes `kelvin`, and a colour lamp takes `hsv`. */
export interface Color {
  hsv: Hsv
  kelvin?: number
}

const spoken: [color: string | number, names: string][] = [
  [2700, 'warm white, warm, soft white, trắng ấm, vàng ấm, ấm'],
  [4000, 'neutral white, neutral, natural white, trung tính, trắng trung tính'],
  [5500, 'white, trắng'],
  [6500, 'cool white, cold white, cool, daylight, trắng lạnh'],
  ['#ff0000', 'đỏ'],
  ['#ff8000', 'cam, da cam'],
  ['#ffff00', 'vàng'],
  ['#00ff00', 'green, xanh lá, xanh lá cây, xanh lục, lục'],
  ['#00ffff', 'xanh ngọc, xanh lơ'],
  ['#0000ff', 'xanh dương, xanh lam, xanh nước biển, xanh biển, lam'],
  ['#00bfff', 'xanh da trời'],
  ['#8000ff', 'purple, tím'],
  ['#ff69b4', 'pink, hồng'],
]
const known = spoken.map(([color, list]) => ({ color, ids: [], places: [], names: list.split(', ').map(parseName) }))

export function parseColor(text: string): Color {
  const wanted = text
    .normalize('NFC')
    .trim()
    .replace(/^(màu|mau)\s+/iu, '')
  const kelvin = Number(/^(\d{4,5})\s*k$/i.exec(wanted)?.[1])
  if (kelvin >= kelvinRange.min && kelvin <= kelvinRange.max) return white(kelvin)

  const { found, tier } = match(wanted, known)
  const color = tier <= Tier.unaccented ? found[0]!.color : wanted.replace(/\s/g, '').replace(/^(?=[0-9a-f]{6}$)/i, '#')
  if (typeof color === 'number') return white(color)
  const hsv = colord(color).isValid() ? hsvOfHex(color) : undefined
  if (hsv && hsv[2] > 0) return { hsv }

  const choices = 'a name such as red, xanh lá, xanh dương or warm white, #rrggbb, or 1000K to 10000K'
  throw new GatewayError('invalid_arguments', `A lamp cannot shine in the color ${quote(text)}. Give ${choices}.`)
}

/** Whether a colour is no stronger than the amber that `white` mixes for that kelvin. */
export function passesForWhite([hue, saturation]: Hsv, kelvin: number): boolean {
  const [amber, strength] = white(kelvin).hsv
  return saturation <= NEAR || (Math.abs(hue - amber) <= NEAR && saturation <= strength + NEAR)
}

/** Imitates a white for a lamp without white LEDs. The colour is amber, and becomes plain white at 5500 K. */
function white(kelvin: number): Color {
  return { kelvin, hsv: [300, Math.round(Math.min(1000, Math.max(0, (5500 - kelvin) / 4.5))), 1000] }
}
