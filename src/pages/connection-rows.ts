import { WRITE_SCOPE } from '../base/caller.js'
import type { Project } from '../base/project.js'
import type { ConnectionSummary, GrantedRights } from '../oauth/connection.js'
import type { Connections } from '../oauth/connections.js'
import type { Projects } from '../projects/projects.js'

/** What the householder can let a connection do, from the least to the most. */
export const rightsByLevel = {
  view: { readOnly: true, allowUnlock: false },
  control: { readOnly: false, allowUnlock: false },
  unlock: { readOnly: false, allowUnlock: true },
} satisfies Record<string, GrantedRights>

export type RightsLevel = keyof typeof rightsByLevel

export interface ConnectionRow extends ConnectionSummary {
  level: RightsLevel
  /** Why it can only view, whatever the householder chooses. */
  limitedBy?: 'project' | 'scope'
}

export function isRightsLevel(text: string): text is RightsLevel {
  return Object.hasOwn(rightsByLevel, text)
}

/** A user's live connections, each with what it can really do. */
export async function connectionRows(
  { connections, projects }: { connections: Connections; projects: Projects },
  { project, userId }: { project: Project; userId: string },
): Promise<ConnectionRow[]> {
  const lists = await Promise.all(projects.idsOf(project).map((id) => connections.list(id, userId)))
  return lists.flat().map((connection) => {
    if (project.readOnly) return { ...connection, level: 'view', limitedBy: 'project' }
    if (!connection.scopes.includes(WRITE_SCOPE)) return { ...connection, level: 'view', limitedBy: 'scope' }
    if (connection.readOnly) return { ...connection, level: 'view' }
    return { ...connection, level: connection.allowUnlock ? 'unlock' : 'control' }
  })
}
