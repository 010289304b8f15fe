import type { AskedCondition, AskedRoutine } from './asked.js'

const NO_TIME = /^\+?0+ ?[smh]?$|^now$/i

/** Some models fill the fields that they do not need with `false`, `0s` or `now`. Those count as absent. */
export function withoutPadding(asked: AskedRoutine): AskedRoutine {
  const unlessZero = (text: string | undefined): string | undefined =>
    NO_TIME.test(text?.trim() ?? '') ? undefined : text
  const conditions = (some: AskedCondition[] | undefined): AskedCondition[] | undefined =>
    some?.map((condition) => ({ ...condition, for: unlessZero(condition.for) }))
  return {
    ...asked,
    random: unlessZero(asked.random),
    when: conditions(asked.when),
    if: conditions(asked.if),
    until: conditions(asked.until),
    steps: asked.steps.map((step) => ({
      ...step,
      all: step.all || undefined,
      at: unlessZero(step.at),
      transition: unlessZero(step.transition),
    })),
  }
}
