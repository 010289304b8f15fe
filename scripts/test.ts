// Runs each tap test file in a process of its own. tap's command does that too, but its loaders and tsx's triple the
// start of every process, so the code is compiled once and runs without any.
import { execFile } from 'node:child_process'
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join, relative } from 'node:path'
import { build } from 'esbuild'
import pLimit from 'p-limit'
import { packagePath } from '../src/base/package.js'

const BUILD = packagePath('.tap', 'build')
const TIMEOUT_SECONDS = 300

const totals = { pass: 0, fail: 0, skip: 0 }
const named = process.argv.slice(2).map((path) => relative(packagePath(), path))

/** The checks in `test/interop` are a package of their own. */
function sourcesIn(folder: string): string[] {
  return readdirSync(packagePath(folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (entry.isDirectory()) return entry.name === 'interop' ? [] : sourcesIn(path)
    return path.endsWith('.ts') ? [path] : []
  })
}

function run(file: string): Promise<void> {
  // Source maps slow the start too, so only a run of chosen files has them.
  const args = [...(named.length > 0 ? ['--enable-source-maps'] : []), join(BUILD, file.replace(/ts$/, 'js'))]
  const env = { ...process.env, TAP_TIMEOUT: `${TIMEOUT_SECONDS}` }
  const limits = { timeout: (TIMEOUT_SECONDS + 10) * 1000, killSignal: 'SIGKILL', maxBuffer: 2 ** 26 } as const
  const startedAt = performance.now()
  return new Promise((done) => {
    execFile(process.execPath, args, { env, ...limits }, (error, stdout, stderr) => {
      const summary = /^# \{ total:.*/m.exec(stdout)?.[0] ?? ''
      const count = (name: string): number => Number(new RegExp(`${name}: (\\d+)`).exec(summary)?.[1] ?? 0)
      const failed = error !== null || summary === ''
      totals.pass += count('pass')
      totals.fail += Math.max(count('fail'), Number(failed))
      console.log(`${failed ? 'not ok' : 'ok'} ${file} (${((performance.now() - startedAt) / 1000).toFixed(1)} s)`)
      if (failed) console.log(stdout + stderr)
      for (const [, title, reason] of stdout.matchAll(/^\s*(?:ok \d+ - |1\.\.0)(.*?) ?# SKIP ?(.*)$/gm)) {
        totals.skip++
        console.log(`  Skipped, because ${reason}: ${title || 'the whole file'}`)
      }
      done()
    })
  })
}

const sources = ['src', 'plugins', 'routes', 'scripts', 'test'].flatMap(sourcesIn)
const files = sources.filter(
  (path) => path.endsWith('.test.ts') && (named.length === 0 || named.some((start) => path.startsWith(start))),
)
if (files.length === 0 || !named.every((path) => existsSync(packagePath(path)))) {
  console.error(`Name test files or folders that exist, not: ${named.join(' ')}`)
  process.exit(1)
}

rmSync(BUILD, { recursive: true, force: true })
await build({
  entryPoints: sources,
  absWorkingDir: packagePath(),
  outdir: BUILD,
  format: 'esm',
  charset: 'utf8',
  sourcemap: true,
})
// One more than there are cores, since tests also wait.
await pLimit(Math.min(availableParallelism() + 1, 8)).map(files, run)

console.log(`${totals.pass} passed, ${totals.fail} failed, ${totals.skip} skipped`)
process.exitCode = totals.fail > 0 || (process.env.CI && totals.skip > 0) ? 1 : 0
