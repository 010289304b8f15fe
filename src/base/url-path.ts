/** Gives `/api` for `/api//`, and the empty text for `/`. */
export function withoutTrailingSlashes(path: string): string {
  // Without the look back, the search would start again at each slash of a long run.
  return path.replace(/(?<!\/)\/+$/, '')
}
