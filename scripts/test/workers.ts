// Loading and warming up a gateway costs more than many a test file does, so a whole run has a few long-lived
// workers. Each takes the next file from one queue, which keeps the cores busy to the end.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { BUILD, compiledPath, PACKAGES } from './paths.js'

const RUN_ALONE = [
  // The keys of its snapshot hold the name of the process's main file.
  'test/tools/rules.test.ts',
  // It hides packages from its process for good.
  'test/transports/optional-packages.test.ts',
]
/** The slowest start first, so that none is left to run by itself at the end. */
const SLOW_FOLDERS = ['pages', 'schedules', 'faults', 'transports', 'mcp', 'tools', 'store', 'cli', 'docs', 'rogo']

/** The files that the workers share out, in order. */
export function queuedFiles(tests: string[]): string[] {
  const shared = tests.filter((path) => !RUN_ALONE.includes(path))
  const folders = new Set([...SLOW_FOLDERS.map((name) => join('test', name)), ...shared.map(dirname)])
  return [...folders].flatMap((folder) => shared.filter((path) => dirname(path) === folder))
}

/** Writes one file for each worker, and gives what tap is to run. */
export function writeWorkers(queued: string[], count: number): string[] {
  // Each has a first file of its own, since tap counts a worker that ran nothing as skipped.
  const workers = queued.slice(0, count).map((first, index) => {
    const path = join(BUILD, `worker-${index + 1}.js`)
    const files = [first, ...queued.slice(count)]
    writeFileSync(path, `import { runFiles } from 'tap'\nawait runFiles(${JSON.stringify(files)})`)
    return path
  })
  return [...RUN_ALONE.map(compiledPath), ...workers]
}

export function standInForTap(): void {
  const folder = join(PACKAGES, 'tap')
  const standIn = pathToFileURL(compiledPath('scripts/test/shared-tap.ts')).href
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ exports: './index.mjs' }))
  writeFileSync(join(folder, 'index.mjs'), `export { default, runFiles } from ${JSON.stringify(standIn)}`)
}
