import type { VNode } from 'preact'
import { outageInWords, outageOfCode, outageOfFailedCall } from '../common/outages.js'
import { messageOf, ToolError } from '../common/results.js'
import { text } from './texts.js'

/** The gateway words its refusals for a model, in English. These common ones are put in the householder's words. */
const REFUSALS: [pattern: RegExp, refusal: keyof typeof text.refusals][] = [
  [/allow_unlock/, 'mayNotUnlock'],
  [/read-only|mcp\.tools\.write/, 'readOnly'],
  [/keeps from assistants/, 'keptFromAssistants'],
  [/assistants only look at it/, 'viewOnlyDevice'],
  [/could open later/, 'offlineDoor'],
]

/** Why a call failed, for the householder. */
export function Reason({ of: error }: { of: unknown }): VNode {
  const message = messageOf(error)
  const outage = error instanceof ToolError ? outageOfCode(error.code) : outageOfFailedCall(message)
  if (outage) return <>{outageInWords(outage)}</>
  const [, refusal] = REFUSALS.find(([pattern]) => pattern.test(message)) ?? []
  return refusal ? <>{text.refusals[refusal]}</> : <span lang="en">{message}</span>
}

/** Whether a write that ended in this error may have reached the home all the same. */
export function mayHaveHappened(error: unknown): boolean {
  if (!(error instanceof ToolError)) return true
  return error.code === 'timeout' || error.code === 'internal' || error.message.includes('may have happened')
}
