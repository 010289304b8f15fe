const WORDS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
])

/** A yes or no as people and models write it. */
export function parseBoolean(text: string): boolean | undefined {
  return WORDS.get(text.trim().toLowerCase())
}
