import { hash } from 'node:crypto'

/** An id of 24 hex digits, like the cloud's. The same names always give the same id, so ids survive a restart. */
export function stableId(...names: (string | number)[]): string {
  return hash('sha1', names.join('/')).slice(0, 24)
}

export function userIdOf(project: string, email: string): string {
  return `user${stableId(project, email)}`
}
