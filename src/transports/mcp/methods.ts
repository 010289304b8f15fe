import { toJson } from '../../base/control-characters.js'
import type { Catalog } from '../../catalog/catalog.js'
import type { ContentBlock } from '../../catalog/define.js'
import { describePrompt, describeResource, listed, listTools } from '../../catalog/listing.js'
import type { Invocation, Pipeline } from '../../catalog/pipeline.js'
import { GatewayError, asGatewayError } from '../../base/errors.js'
import { isRecord } from '../../base/json.js'
import { standsForEmpty } from './message.js'
import type { Params } from './message.js'

export type Result = Record<string, unknown>
export type Method = (params: Params, invocation: Invocation) => Result | Promise<Result>

const RESOURCES_PER_PAGE = 100
const MAX_COMPLETIONS = 100

/** The MCP methods that are the same in every revision and on every transport. */
export function catalogMethods(catalog: Catalog, pipeline: Pipeline): Map<string, Method> {
  const methods: Record<string, Method> = {
    'tools/list': (_params, { caller }) => ({ tools: listTools(catalog, caller) }),

    'tools/call': async (params, invocation) => {
      const tool = catalog.find('tool', textParam(params, 'name'))
      try {
        const result = await pipeline.callTool(tool, argumentsIn(params), invocation)
        if (!tool.output) return { content: result as ContentBlock[] }
        return { content: [{ type: 'text', text: toJson(result) }], structuredContent: result }
      } catch (error) {
        const { code, message } = asGatewayError(error)
        // The panel uses the code to show the error in the householder's own language.
        return { content: [{ type: 'text', text: message }], isError: true, _meta: { 'iot-cloud-mcp/error': code } }
      }
    },

    'prompts/list': (_params, { caller }) => ({ prompts: listed(catalog, 'prompt', caller).map(describePrompt) }),

    'prompts/get': async (params, invocation) => {
      const prompt = catalog.find('prompt', textParam(params, 'name'))
      return {
        description: prompt.description,
        messages: await pipeline.getPrompt(prompt, argumentsIn(params), invocation),
      }
    },

    'resources/list': async ({ cursor }, invocation) => {
      const offset = offsetOf(cursor)
      const resources = listed(catalog, 'resource', invocation.caller)
      const fixed = resources.filter((resource) => !catalog.isTemplate(resource))
      const instances = resources
        .filter((resource) => 'list' in resource)
        .map(async (resource) => {
          const entries = await pipeline.listInstances(resource, invocation)
          return entries.map((entry) => ({ ...entry, mimeType: resource.mimeType }))
        })
      const all = [
        ...fixed.map((resource) => ({ uri: resource.uri, ...describeResource(resource) })),
        ...(await Promise.all(instances)).flat(),
      ]
      const end = offset + RESOURCES_PER_PAGE
      return { resources: all.slice(offset, end), ...(end < all.length && { nextCursor: String(end) }) }
    },

    'resources/templates/list': (_params, { caller }) => ({
      resourceTemplates: listed(catalog, 'resource', caller)
        .filter((resource) => catalog.isTemplate(resource))
        .map((resource) => ({ uriTemplate: resource.uri, ...describeResource(resource) })),
    }),

    'resources/read': async (params, invocation) => ({
      contents: [await pipeline.readResource(textParam(params, 'uri'), invocation)],
    }),

    'completion/complete': async ({ ref, argument }, invocation) => {
      if (!isRecord(ref) || !isRecord(argument)) {
        throw new GatewayError('invalid_arguments', 'params.ref and params.argument must be objects.')
      }
      const item =
        ref.type === 'ref/prompt'
          ? catalog.find('prompt', textParam(ref, 'name'))
          : (catalog.all('resource').find(({ uri }) => uri === ref.uri) ??
            catalog.resolve(textParam(ref, 'uri')).resource)
      const values = await pipeline.complete(
        item,
        textParam(argument, 'name'),
        textParam(argument, 'value'),
        invocation,
      )
      const hasMore = values.length > MAX_COMPLETIONS
      return { completion: { values: values.slice(0, MAX_COMPLETIONS), total: values.length, hasMore } }
    },
  }
  return new Map(Object.entries(methods))
}

export function textParam(params: Params, name: string): string {
  const value = params[name]
  if (typeof value === 'string') return value
  throw new GatewayError('invalid_arguments', `The parameter "${name}" must be a string.`)
}

function argumentsIn(params: Params): unknown {
  return standsForEmpty(params.arguments) ? undefined : params.arguments
}

function offsetOf(cursor: unknown): number {
  if (cursor === undefined || cursor === null) return 0
  if (typeof cursor === 'string' && /^\d{1,9}$/.test(cursor)) return Number(cursor)
  throw new GatewayError('invalid_arguments', 'The cursor is not one that this server gave. List again without one.')
}
