import type { CallToolResult } from '@modelcontextprotocol/client'

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** A tool answered with an error. Any other error means that the call got no answer. */
export class ToolError extends Error {
  constructor(
    message: string,
    /** The gateway's code for the error, such as `cloud_error`, if the host passed it on. */
    readonly code?: string,
  ) {
    super(message)
  }
}

/** The structured answer of a tool. */
export function contentOf<Content>(result: CallToolResult): Content {
  if (!result.isError) return result.structuredContent as Content
  const message = result.content.flatMap((block) => (block.type === 'text' ? block.text : [])).join('\n')
  throw new ToolError(message, result._meta?.['iot-cloud-mcp/error'] as string | undefined)
}
