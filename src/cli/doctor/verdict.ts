import type { Evidence } from './read-sample-home.js'
import type { Finding } from './findings.js'

export type Verdict = Omit<Finding, 'check'>

/** A check for each assumption. The keys are the first column of "What is assumed" in docs/rogo-cloud.md. */
export type Assumptions = Record<string, (evidence: Evidence) => Verdict>

export const REPORT_IT = 'Put this output in a bug report.'

export const holds = (message: string): Verdict => ({ status: 'holds', message })
export const notSeen = (message: string, advice: string): Verdict => ({ status: 'not seen', message, advice })

export function differs(message: string, consequence: string): Verdict {
  return { status: 'differs', message, advice: `${consequence} ${REPORT_IT}` }
}

/**
 * Checks an assumption for each of many things. `things` is their plural name, and `claim` is what is assumed of them.
 */
export function ofEach<Thing>(
  all: Thing[],
  fits: (thing: Thing) => boolean,
  { things, claim, consequence }: Record<'things' | 'claim' | 'consequence', string>,
): Verdict {
  if (all.length === 0) return notSeen(`No ${things} here.`, 'Try a household that has some.')
  const message = `${all.filter(fits).length} of ${all.length} ${things} ${claim}.`
  return all.every(fits) ? holds(message) : differs(message, consequence)
}
