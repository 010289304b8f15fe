import { SCOPES, type Caller } from '../../base/caller.js'

/** No connection has an id of this form. */
const IN_PERSON = 'householder'

/** The householder on their own pages, who comes through no connection. */
export function callerInPerson({ project, userId }: Pick<Caller, 'project' | 'userId'>): Caller {
  const rights = { scopes: SCOPES, readOnly: false, allowUnlock: false }
  return { project, userId, connectionId: IN_PERSON, clientId: IN_PERSON, ...rights }
}

export function isInPerson({ connectionId }: Caller): boolean {
  return connectionId === IN_PERSON
}
