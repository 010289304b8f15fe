import { UriTemplate, type Client, type ContentBlock, type RequestOptions } from '@modelcontextprotocol/client'
import type { Arguments, ObjectSchema } from './schema-form.js'

export interface Answer {
  failed?: boolean
  texts: string[]
}

/** A tool, resource or prompt, reduced to what a form needs. */
export interface Entry {
  /** A tool's or prompt's name, or a resource's URI. */
  id: string
  title: string
  description?: string
  effect?: 'read' | 'write' | 'destructive'
  schema: ObjectSchema
  run: (args: Arguments, options: RequestOptions) => Promise<Answer>
}

export const listings = { tools: listTools, resources: listResources, prompts: listPrompts }

export type Kind = keyof typeof listings

async function listTools(client: Client): Promise<Entry[]> {
  const { tools } = await client.listTools()
  const sorted = [...tools].sort((a, b) => a.name.localeCompare(b.name))
  return sorted.map(({ name, title, description, inputSchema, annotations }) => ({
    id: name,
    title: title ?? name,
    description,
    // A tool that gives no hints counts as destructive, as in the protocol.
    effect: annotations?.readOnlyHint ? 'read' : annotations?.destructiveHint === false ? 'write' : 'destructive',
    schema: inputSchema as ObjectSchema,
    async run(args, options) {
      const { isError, content } = await client.callTool({ name, arguments: args }, options)
      return { failed: isError, texts: content.map(blockText) }
    },
  }))
}

async function listResources(client: Client): Promise<Entry[]> {
  const [{ resourceTemplates }, { resources }] = await Promise.all([
    client.listResourceTemplates(),
    client.listResources(),
  ])
  const templates = resourceTemplates.map((template) => ({ ...template, uri: template.uriTemplate }))
  return [...templates, ...resources].map(({ uri, name, title, description }) => {
    const template = new UriTemplate(uri)
    return {
      id: uri,
      title: title ?? name,
      description,
      schema: textFields(template.variableNames.map((name) => ({ name, required: true }))),
      async run(args, options) {
        const params = { uri: template.expand(args as Record<string, string>) }
        const { contents } = await client.readResource(params, { ...options, cacheMode: 'bypass' })
        return { texts: contents.map((content) => ('text' in content ? content.text : JSON.stringify(content))) }
      },
    }
  })
}

async function listPrompts(client: Client): Promise<Entry[]> {
  const { prompts } = await client.listPrompts()
  return prompts.map(({ name, title, description, arguments: fields = [] }) => ({
    id: name,
    title: title ?? name,
    description,
    schema: textFields(fields),
    async run(args, options) {
      const { messages } = await client.getPrompt({ name, arguments: args as Record<string, string> }, options)
      return { texts: messages.map(({ content }) => blockText(content)) }
    },
  }))
}

function textFields(fields: { name: string; description?: string; required?: boolean }[]): ObjectSchema {
  return {
    properties: Object.fromEntries(fields.map(({ name, description }) => [name, { type: 'string', description }])),
    required: fields.filter((field) => field.required).map((field) => field.name),
  }
}

function blockText(block: ContentBlock): string {
  return block.type === 'text' ? block.text : JSON.stringify(block)
}
