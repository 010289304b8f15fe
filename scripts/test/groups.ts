// Loading and warming up a gateway costs more than many a test file does, so in a whole run files share processes.
import { mkdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { BUILD, compiledPath, PACKAGES } from './paths.js'

const FILES_A_PROCESS = 5
const RUN_ALONE = [
  // The keys of its snapshot hold the name of the process's main file.
  'test/tools/rules.test.ts',
  // It hides packages from its process for good.
  'test/transports/optional-packages.test.ts',
]
/** The slowest start first, so that none is left to run by itself at the end. */
const SLOW_FOLDERS = ['test/pages', 'test/schedules', 'test/faults', 'test/cli', 'test/tools', 'test/transports']

function groupsOf(tests: string[]): string[][] {
  const folders = new Set([...SLOW_FOLDERS, ...tests.map(dirname)])
  return [...folders].flatMap((folder) => {
    const files = tests.filter((path) => dirname(path) === folder)
    const count = Math.ceil(files.length / FILES_A_PROCESS)
    return Array.from({ length: count }, (_, group) => files.filter((_, index) => index % count === group))
  })
}

/** Writes one file for each group of tests, and gives what tap is to run. */
export function writeGroups(tests: string[]): string[] {
  const groups = groupsOf(tests.filter((path) => !RUN_ALONE.includes(path))).map((files, index) => {
    // tap goes by the order of the names.
    const path = join(BUILD, `${`${index + 1}`.padStart(2, '0')}-${basename(dirname(files[0]!))}.js`)
    writeFileSync(path, `import { runFiles } from 'tap'\nawait runFiles(${JSON.stringify(files)})`)
    return path
  })
  return [...groups, ...RUN_ALONE.map(compiledPath)]
}

export function standInForTap(): void {
  const folder = join(PACKAGES, 'tap')
  const standIn = pathToFileURL(compiledPath('scripts/test/shared-tap.ts')).href
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ exports: './index.mjs' }))
  writeFileSync(join(folder, 'index.mjs'), `export { default, runFiles } from ${JSON.stringify(standIn)}`)
}
