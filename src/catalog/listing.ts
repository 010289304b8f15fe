import type { TObject } from '@sinclair/typebox'
import type { Caller } from '../base/caller.js'
import { resultSchemaOf } from './arguments/ignored.js'
import type { Catalog, Kind } from './catalog.js'
import type { Item, Prompt, Resource, Tool } from './define.js'
import { obstacleTo, scopeOf } from './hooks/access.js'

interface Listing {
  name: string
  title: string
  description: string
  _meta?: Record<string, unknown>
}

export interface ToolListing extends Listing {
  inputSchema: TObject
  outputSchema?: TObject
  annotations: { title: string; readOnlyHint: boolean; destructiveHint: boolean; openWorldHint: boolean }
  securitySchemes: { type: 'oauth2'; scopes: string[] }[]
}

export interface PromptListing extends Listing {
  arguments: { name: string; description?: string; required: boolean }[]
}

/** The items that a caller is shown. Without a caller, all that are listed. */
export function listed<K extends Kind>(catalog: Catalog, kind: K, caller?: Caller): Extract<Item, { kind: K }>[] {
  return catalog.all(kind).filter((item) => !item.unlisted && !(caller && obstacleTo(item, caller)))
}

export function listTools(catalog: Catalog, caller?: Caller): ToolListing[] {
  return listed(catalog, 'tool', caller).map((tool) => describeTool(tool, catalog.confirmCommands))
}

export function describeTool(tool: Tool, confirmCommands = false): ToolListing {
  const { _meta, ...listing } = describe(tool)
  const securitySchemes = [{ type: 'oauth2' as const, scopes: [scopeOf(tool)] }]
  return {
    ...listing,
    // Some clients refuse an object schema without properties, unless it forbids additional ones.
    inputSchema:
      Object.keys(tool.input.properties).length > 0 ? tool.input : { additionalProperties: false, ...tool.input },
    ...(tool.output && { outputSchema: resultSchemaOf(tool) }),
    annotations: {
      title: tool.title,
      readOnlyHint: tool.effect === 'read',
      destructiveHint: isDestructive(tool, confirmCommands),
      // A tool reaches the caller's own home and nothing beyond it.
      openWorldHint: false,
    },
    securitySchemes,
    _meta: { ..._meta, securitySchemes },
  }
}

/** In MCP, a tool that is not destructive only adds. A client may ask the user before each destructive call. */
function isDestructive({ effect, overwrites, switchesDevices }: Tool, confirmCommands: boolean): boolean {
  return effect === 'destructive' || overwrites === true || (switchesDevices === true && confirmCommands)
}

export function describePrompt(prompt: Prompt): PromptListing {
  const { properties, required = [] } = prompt.input
  const args = Object.entries(properties).map(([name, { description }]) => ({
    name,
    description,
    required: required.includes(name),
  }))
  return { ...describe(prompt), arguments: args }
}

export function describeResource(resource: Resource): Listing & { mimeType: string } {
  return { ...describe(resource), mimeType: resource.mimeType }
}

function describe({ name, title, description, version, deprecated, meta }: Item): Listing {
  const _meta = { ...meta, ...(version && { version }), ...(deprecated && { deprecated }) }
  // A model does not read `_meta`, so the description also says that an item is deprecated.
  const notice = deprecated && [
    `Deprecated since ${deprecated.since}.`,
    deprecated.removeIn && `To be removed in ${deprecated.removeIn}.`,
    deprecated.replacedBy && `Use ${deprecated.replacedBy} instead.`,
  ]
  return {
    name,
    title,
    description: [description, ...(notice ?? [])].filter(Boolean).join(' '),
    ...(Object.keys(_meta).length > 0 && { _meta }),
  }
}
