import type { VNode } from 'preact'
import { text } from './texts.js'

/** The gateway words its refusals for a model, in English. The common ones are put in the householder's words. */
export function Reason({ of: reason }: { of: string }): VNode {
  if (reason.includes('allow_unlock')) return <>{text.mayNotUnlock}</>
  if (/read-only|mcp\.tools\.write/.test(reason)) return <>{text.readOnly}</>
  return <span lang="en">{reason}</span>
}
