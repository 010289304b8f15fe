import type { CallToolResult } from '@modelcontextprotocol/client'

function textOf(result: CallToolResult): string {
  return result.content.flatMap((block) => (block.type === 'text' ? block.text : [])).join('\n')
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** A tool's own refusal, as opposed to a call that got no answer. */
export class ToolError extends Error {}

/** The structured answer of a tool. */
export function contentOf<Content>(result: CallToolResult): Content {
  if (result.isError) throw new ToolError(textOf(result))
  return result.structuredContent as Content
}
