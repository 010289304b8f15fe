import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path))
}

/** Test options that skip, and say why, when a program is missing. Under CI that is a failure instead. */
export function needs(label, path) {
  if (path) return {}
  if (process.env.CI) throw new Error(`${label} is not installed, and CI skips nothing`)
  return { skip: `${label} is not installed` }
}
