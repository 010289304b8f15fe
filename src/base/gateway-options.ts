/** Fetches an OAuth client's metadata document or key set. Anyone can choose the URL, so it must not be trusted. */
export type FetchDocument = (url: string, init: { signal: AbortSignal }) => Promise<Pick<Response, 'status' | 'body'>>

export interface GatewayOptions {
  /** Mounts the routes under a path, such as `/home`. The discovery documents stay under `/.well-known`. */
  prefix?: string
  /** The server's name, version and instructions, as MCP clients see them. */
  name?: string
  version?: string
  instructions?: string
  /** Milliseconds between keep-alive pings on open streams. */
  pingIntervalMs?: number
  /** Fetches OAuth clients' metadata documents and keys. Your function must refuse private addresses by itself. */
  fetchDocument?: FetchDocument
}
