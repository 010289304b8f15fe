import type { Project } from './project.js'

export const READ_SCOPE = 'mcp.tools.read'
export const WRITE_SCOPE = 'mcp.tools.write'
export const SCOPES = [READ_SCOPE, WRITE_SCOPE]

/** The client id of the `stdio` command. That command serves no pages, and stores nothing after it exits. */
export const STDIO_CLIENT_ID = 'stdio'

/** Who is calling. Every transport gives this to the catalog with each call. */
export interface Caller {
  project: Project
  userId: string
  connectionId: string
  clientId: string
  scopes: readonly string[]
  /** The householder made this connection view-only. The whole project can be read-only too, in `project.readOnly`. */
  readOnly: boolean
  allowUnlock: boolean
}
