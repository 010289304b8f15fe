import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { runProgram } from '../support/programs.js'

export interface Check {
  id: string
  status: 'SUCCESS' | 'FAILURE' | 'WARNING' | 'SKIPPED' | 'INFO'
  errorMessage?: string
}

/** Runs the suite. `results()` waits for its end, and gives the checks of each scenario that it announced. */
export function runSuite(t, command: 'server' | 'authorization', ...args: string[]) {
  const run = runProgram(t, 'conformance', [command, ...args, '--output-dir', 'results'])

  async function results() {
    await run.exited
    const folder = join(run.home, 'results')
    const scenarios = [...run.stdout.matchAll(/=== Running scenario: (\S+) ===/g)].map(([, name]) => name)
    const announced = /\((\d+) scenarios\)/.exec(run.stdout)?.[1]
    if (scenarios.length !== Number(announced)) throw new Error(`The suite stopped early:\n${run.output}`)

    return new Map<string, Check[]>(
      scenarios.map((name) => {
        const saved = readdirSync(folder).find((entry) =>
          new RegExp(`^(authorization-)?server-${name}-\\d{4}-`).test(entry),
        )
        if (!saved) throw new Error(`The suite saved no result for ${name}:\n${run.output}`)
        return [name, JSON.parse(readFileSync(join(folder, saved, 'checks.json'), 'utf8'))]
      }),
    )
  }

  return { printed: run.printed, results }
}
