import { colord } from 'colord'

/** Rogo's colour: hue 0–3600, saturation 0–1000, value 0–1000. */
export type Hsv = readonly [hue: number, saturation: number, value: number]

export function hexOfHsv([hue, saturation, value]: Hsv): string {
  return colord({ h: hue / 10, s: saturation / 10, v: value / 10 }).toHex()
}

export function hsvOfHex(hex: string): Hsv {
  const { h, s, v } = colord(hex).toHsv()
  return [h * 10, s * 10, v * 10]
}
