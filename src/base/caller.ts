import type { Project } from './project.js'

export const READ_SCOPE = 'mcp.tools.read'
export const WRITE_SCOPE = 'mcp.tools.write'
export const SCOPES = [READ_SCOPE, WRITE_SCOPE]

/** Who is calling: one user's grant to one client, as every transport hands it to the catalog. */
export interface Caller {
  project: Project
  userId: string
  connectionId: string
  clientId: string
  scopes: readonly string[]
  /** The householder's choice at login. The project has a `readOnly` of its own. */
  readOnly: boolean
  allowUnlock: boolean
}
