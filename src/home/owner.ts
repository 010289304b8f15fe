import type { Caller } from '../base/caller.js'

/** Whose home it is. */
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
