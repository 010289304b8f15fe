/** Each colour with the hue at which it ends, in degrees. A hue above the last one is red again. */
const HUES = [
  [15, 'red'],
  [45, 'orange'],
  [70, 'yellow'],
  [165, 'green'],
  [190, 'cyan'],
  [255, 'blue'],
  [295, 'purple'],
  [345, 'pink'],
] as const
const LEAST_SATURATION = 0.15

const NAMES = {
  red: { en: 'red', vi: 'đỏ' },
  orange: { en: 'orange', vi: 'cam' },
  yellow: { en: 'yellow', vi: 'vàng' },
  green: { en: 'green', vi: 'xanh lá' },
  cyan: { en: 'turquoise', vi: 'xanh ngọc' },
  blue: { en: 'blue', vi: 'xanh dương' },
  purple: { en: 'purple', vi: 'tím' },
  pink: { en: 'pink', vi: 'hồng' },
  white: { en: 'white', vi: 'trắng' },
}

/** The everyday name that is nearest to `#rrggbb`, in both languages. The pages and the panel share it. */
export function colourName(hex: string): { en: string; vi: string } {
  const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16))
  const highest = Math.max(red, green, blue)
  if (highest - Math.min(red, green, blue) <= highest * LEAST_SATURATION) return NAMES.white
  const hue = ((Math.atan2(Math.sqrt(3) * (green - blue), 2 * red - green - blue) * 180) / Math.PI + 360) % 360
  return NAMES[HUES.find(([limit]) => hue < limit)?.[1] ?? 'red']
}
