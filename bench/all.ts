// Runs every benchmark in a process of its own. One that misses a target does not keep the later ones from running.
import { spawnSync } from 'node:child_process'
import { packagePath } from '../src/base/package.js'
import { findRelease } from './builds.js'

const benchmarks = ['budgets', 'speed', 'cold-command', 'schedules', 'neighbours', 'watching', 'history']

const env = { ...process.env, BENCH_RELEASE: findRelease()?.folder }
const failed = benchmarks.filter((name) => {
  console.log(`\n== ${name}`)
  const args = ['--import', 'tsx', packagePath('bench', `${name}.ts`)]
  return spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status !== 0
})
if (failed.length > 0) {
  console.log(`\nThese failed or missed a target: ${failed.join(', ')}.`)
  process.exitCode = 1
}
