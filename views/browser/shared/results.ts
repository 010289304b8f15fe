import type { CallToolResult } from '@modelcontextprotocol/client'

export function textOf(result: CallToolResult): string {
  return result.content.flatMap((block) => (block.type === 'text' ? block.text : [])).join('\n')
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** The structured answer of a tool. A tool error is thrown, with the tool's own words. */
export function contentOf<Content>(result: CallToolResult): Content {
  if (result.isError) throw new Error(textOf(result))
  return result.structuredContent as Content
}
