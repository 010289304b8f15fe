import { ProtocolError } from '@modelcontextprotocol/client'
import { outageInWords, outageOfCode, outageOfFailedCall } from '../common/outages.js'
import { messageOf, ToolError } from '../common/results.js'

/** An error that the playground has worded for the user itself. */
export class PlaygroundError extends Error {}

/** Whether the gateway answered the request. Other errors come from the network, a proxy or the client library. */
export function wasAnswered(error: unknown): error is ToolError | ProtocolError {
  return error instanceof ToolError || error instanceof ProtocolError
}

/** What to tell the user. An outage becomes one sentence in their language, and the log keeps its raw answer. */
export function problemInWords(error: unknown): string {
  if (error instanceof PlaygroundError) return error.message
  if (!wasAnswered(error)) return outageInWords(outageOfFailedCall(messageOf(error)))
  const outage = outageOfCode(
    error instanceof ToolError ? error.code : (error.data as { error?: string } | undefined)?.error,
  )
  return outage ? outageInWords(outage) : error.message
}
