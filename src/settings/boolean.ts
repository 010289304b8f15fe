const WORDS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
])

/** Reads a boolean in the forms that people and models write, such as "yes" and "off". */
export function parseBoolean(text: string): boolean | undefined {
  return WORDS.get(text.trim().toLowerCase())
}
