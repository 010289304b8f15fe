import { ambiguous, quote } from '../answers/error-messages.js'
import type { Candidate, Layout } from '../inventory/layout.js'
import { candidatesOf, fitDevices } from './find-devices.js'
import { describeCandidate, type Scope } from './find-in-scope.js'

/** The one device or gang that a text names. If it fits several, the error lists them. */
export function findOneDevice(layout: Layout, text: string, scope: Scope = {}): Candidate {
  const fit = fitDevices(layout, text, scope)
  const found =
    fit.by === 'kind'
      ? candidatesOf(fit.named.length > 0 ? fit.named : fit.appliances, layout.candidates)
      : fit.candidates
  if (found.length === 1) return found[0]!
  throw ambiguous(
    `${quote(text)} fits several devices`,
    found.map((one) => describeCandidate(layout, one)),
  )
}
