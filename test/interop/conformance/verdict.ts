import type { Check } from './suite.js'

const WIRE_SCHEMA = 'wire-schema-valid'

/**
 * Asserts that every scenario passes, apart from exactly those `expected`. It is stricter than the suite's exit code:
 * unscored scenarios count, a warning or a skip is no pass, and no excuse covers a malformed message.
 */
export function judge(t, results: Map<string, Check[]>, expected: Record<string, string> = {}) {
  const unmet = new Set(Object.keys(expected))
  let passed = 0

  for (const [scenario, checks] of results) {
    const faults = checks.filter(({ status }) => status !== 'SUCCESS' && status !== 'INFO')
    if (!checks.some(({ id, status }) => status === 'SUCCESS' && id !== WIRE_SCHEMA)) {
      faults.push({ id: 'any', status: 'SKIPPED', errorMessage: 'No check passed.' })
    }
    const reasons = new Set<string>()
    const unexpected = faults.filter(({ id }) => {
      const entry = [`${scenario}:${id}`, scenario].find((key) => key in expected)
      if (!entry || id === WIRE_SCHEMA) return true
      unmet.delete(entry)
      reasons.add(expected[entry])
      return false
    })
    if (faults.length === 0) passed++
    t.same(unexpected, [], reasons.size ? `${scenario} falls short as expected: ${[...reasons].join(' ')}` : scenario)
  }

  t.same([...unmet], [], 'every expected failure still happens')
  return { scenarios: results.size, passed }
}
