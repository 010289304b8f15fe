/** Gives `/api` for `/api//`, and the empty text for `/`. */
export function withoutTrailingSlashes(path: string): string {
  // The lookbehind keeps the match fast. Without it, the search would start again at each slash of a long run.
  return path.replace(/(?<!\/)\/+$/, '')
}
