import type { Caller } from '../base/caller.js'

/** The project and the user that a home belongs to. */
export interface Owner {
  projectId: string
  userId: string
}

export function ownerOf({ project, userId }: Pick<Caller, 'project' | 'userId'>): Owner {
  return { projectId: project.id, userId }
}

export function ownerKey({ projectId, userId }: Owner): string {
  return `${projectId}\n${userId}`
}
