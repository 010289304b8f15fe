import type { Project } from './project.js'

export const READ_SCOPE = 'mcp.tools.read'
export const WRITE_SCOPE = 'mcp.tools.write'
export const SCOPES = [READ_SCOPE, WRITE_SCOPE]

/** The `stdio` command's client. Its gateway serves no pages, and keeps nothing when it ends. */
export const STDIO_CLIENT_ID = 'stdio'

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
