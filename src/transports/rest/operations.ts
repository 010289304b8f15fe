import { Type, type TObject } from '@sinclair/typebox'
import type { Settings } from '../../settings/config.js'
import type { Catalog } from '../../catalog/catalog.js'
import type { Prompt, Tool } from '../../catalog/define.js'
import { describePrompt, describeTool, listed } from '../../catalog/listing.js'
import { Login, Token } from './login-schemas.js'

export type Section = 'signIn' | 'tools' | 'prompts' | 'resources'

/** One REST route, as the OpenAPI document and the reference page describe it. */
export interface Operation {
  id: string
  section: Section
  method: 'get' | 'post'
  path: string
  summary: string
  description: string
  token: 'required' | 'optional' | 'none'
  effect?: Tool['effect']
  deprecated?: boolean
  query?: TObject
  body?: TObject
  result: TObject
}

const listOf = (name: string, description: string): TObject =>
  Type.Object({ [name]: Type.Array(Type.Object({}), { description }) })

const signIn: Operation = {
  id: 'auth.login',
  section: 'signIn',
  method: 'post',
  path: '/api/auth/login',
  summary: 'Get an access token',
  description: 'Signs a script in with a password. The connection shows on the account page, and ends with the token.',
  token: 'none',
  body: Login,
  result: Token,
}

const listTools: Operation = {
  id: 'tools.list',
  section: 'tools',
  method: 'get',
  path: '/api/tools',
  summary: 'List the tools',
  description: 'With a token, only the tools that it may call.',
  token: 'optional',
  query: Type.Object({
    format: Type.Optional(Type.String({ enum: ['openai'], description: 'Gives function-calling definitions' })),
  }),
  result: listOf('tools', 'MCP tool definitions, or function-calling ones'),
}

const listPrompts: Operation = {
  id: 'prompts.list',
  section: 'prompts',
  method: 'get',
  path: '/api/prompts',
  summary: 'List the prompts',
  description: 'Each prompt with its arguments.',
  token: 'required',
  result: listOf('prompts', 'MCP prompt definitions'),
}

const resourceOperations: Operation[] = [
  {
    id: 'resources.list',
    section: 'resources',
    method: 'get',
    path: '/api/resources',
    summary: 'List the resources',
    description: "One page of the user's resources, and the URI templates.",
    token: 'required',
    query: Type.Object({ cursor: Type.Optional(Type.String({ description: 'The nextCursor of the page before' })) }),
    result: Type.Object({
      ...listOf('resources', 'Each has a uri and a name').properties,
      ...listOf('resourceTemplates', 'Each has a uriTemplate and a name').properties,
      nextCursor: Type.Optional(Type.String({ description: 'Absent on the last page' })),
    }),
  },
  {
    id: 'resources.read',
    section: 'resources',
    method: 'get',
    path: '/api/resources/read',
    summary: 'Read a resource',
    description: 'The content of one resource.',
    token: 'required',
    query: Type.Object({ uri: Type.String({ description: 'A URI from the list, or a template filled in' }) }),
    result: listOf('contents', 'Each has a uri, a mimeType, and text or blob'),
  },
]

/** The current REST routes, including those of items that were registered at run time. */
export function restOperations(catalog: Catalog, settings: Settings): Operation[] {
  return [
    ...(settings.ENABLE_PASSWORD_LOGIN ? [signIn] : []),
    listTools,
    ...listed(catalog, 'tool').map(toolOperation),
    listPrompts,
    ...listed(catalog, 'prompt').map(promptOperation),
    ...resourceOperations,
  ]
}

function toolOperation(tool: Tool): Operation {
  return {
    ...itemOperation(tool, describeTool(tool).description),
    id: tool.name,
    effect: tool.effect,
    result: describeTool(tool).outputSchema ?? listOf('content', 'MCP content blocks'),
  }
}

function promptOperation(prompt: Prompt): Operation {
  return {
    ...itemOperation(prompt, describePrompt(prompt).description),
    id: `prompts.get.${prompt.name}`,
    result: Type.Object({
      description: Type.String(),
      ...listOf('messages', 'Each has a role and content').properties,
    }),
  }
}

function itemOperation(item: Tool | Prompt, description: string): Omit<Operation, 'id' | 'result'> {
  return {
    section: `${item.kind}s`,
    method: 'post',
    path: `/api/${item.kind}s/${item.name}`,
    summary: item.title,
    description,
    token: 'required',
    ...(item.deprecated && { deprecated: true }),
    body: item.kind === 'tool' ? describeTool(item).inputSchema : item.input,
  }
}
