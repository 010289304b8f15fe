export function report(what: string, measured: string, target = '', met = true): void {
  console.log(`${what.padEnd(72)}${measured.padStart(12)}   ${target}${met ? '' : '  MISSED'}`)
  if (!met) process.exitCode = 1
}

export function reportBudget(what: string, measured: number, budget: number): void {
  report(what, `${Number(measured.toFixed(2))}`, `at most ${budget}`, measured <= budget)
}

export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(2)} s`
}
