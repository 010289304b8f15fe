import { hash } from 'node:crypto'

/** Ids follow from names, so tokens and stored uuids still fit after a restart. 24 hex digits, like the cloud's. */
export function stableId(...names: (string | number)[]): string {
  return hash('sha1', names.join('/')).slice(0, 24)
}

export function userIdOf(project: string, email: string): string {
  return `user${stableId(project, email)}`
}
