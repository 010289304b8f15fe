import { UriTemplate } from '@modelcontextprotocol/sdk/shared/uriTemplate.js'
import { withoutTrailingSlashes } from '../../base/url-path.js'
import type { PromptListing, ToolListing } from '../../catalog/listing.js'
import { SetupError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'

const TIMEOUT_MS = 60_000
const MAX_PAGES = 100

export type Described = Pick<ToolListing, 'name' | 'description' | '_meta'>
export type ResourceListing = Described & { uri: string }

export interface GatewayListing {
  baseUrl: string
  tools: ToolListing[]
  prompts: PromptListing[]
  /** The resources with a fixed URI, and the URI templates. */
  resources: ResourceListing[]
}

/** Asks a running gateway what it offers. Without a token, the gateway lists only its tools. */
export async function discover(url: string, token?: string): Promise<GatewayListing> {
  const baseUrl = baseOf(url)

  async function list<Entry>(method: string, field: string): Promise<Entry[]> {
    const entries: Entry[] = []
    let cursor: unknown
    for (let page = 0; page < MAX_PAGES && (page === 0 || cursor); page++) {
      const result = await call(`${baseUrl}/api/mcp`, token, method, { cursor })
      entries.push(...(result[field] as Entry[]))
      cursor = result.nextCursor
    }
    return entries
  }

  const tools = await list<ToolListing>('tools/list', 'tools')
  if (!token) return { baseUrl, tools, prompts: [], resources: [] }

  const templates = await list<Described & { uriTemplate: string }>('resources/templates/list', 'resourceTemplates')
  const patterns = templates.map(({ uriTemplate }) => new UriTemplate(uriTemplate))
  // The instances of a template are the user's own devices, which do not belong in source code.
  const fixed = (await list<ResourceListing>('resources/list', 'resources')).filter(
    ({ uri }) => !patterns.some((pattern) => pattern.match(uri)),
  )
  const resources = [...fixed, ...templates.map((template) => ({ ...template, uri: template.uriTemplate }))]
  return { baseUrl, tools, resources, prompts: await list<PromptListing>('prompts/list', 'prompts') }
}

/**
 * Accepts the base URL or an MCP URL. It drops the project from the URL, because that may be a key and the token names
 * it anyway.
 */
function baseOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  if (!parsed?.protocol.startsWith('http'))
    throw new SetupError('--url must be an http or https URL, such as http://localhost:3001.')
  return parsed.origin + withoutTrailingSlashes(parsed.pathname).replace(/(\/api)?\/(mcp|sse)(\/[^/]+)?$/, '')
}

async function call(
  endpoint: string,
  token: string | undefined,
  method: string,
  params: object,
): Promise<Record<string, unknown>> {
  const response = await fetch(endpoint, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((cause: unknown) => {
    throw new SetupError(`Cannot reach ${endpoint}. Is the gateway running there?`, { cause })
  })
  const body = await response.json().catch(() => undefined)
  if (isRecord(body) && isRecord(body.result)) return body.result
  if (isRecord(body) && isRecord(body.error))
    throw new SetupError(`${method} was refused: ${String(body.error.message)}`)
  throw new SetupError(`${endpoint} answered ${response.status}, and not as a gateway does. Check --url.`)
}
