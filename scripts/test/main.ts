// `npm test [FILE | FOLDER | --tap-option=VALUE]…`: compiles once, then hands over to tap's command. Under tsx, every
// test process and every gateway that it spawns would compile for itself.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { packagePath } from '../../src/base/package.js'
import '../build-browser.js'
import { bundlePackages } from './bundle-packages.js'
import { compile, sourcesIn } from './compile.js'
import { CODE_CACHE, compiledPath } from './paths.js'
import { Queue } from './queue.js'
import { V8_FLAGS } from './v8-flags.js'
import { queuedFiles, standInForTap, writeWorkers } from './workers.js'

const sources = ['src', 'plugins', 'routes', 'scripts', 'test'].flatMap(sourcesIn)
const tests = sources.filter((path) => path.endsWith('.test.ts'))

/** tap would pass over a mistyped name, and run a folder's other files as tests. */
function testsAt(name: string): string[] {
  const start = relative(packagePath(), name)
  const found = tests.filter((path) => `${path}/`.startsWith(`${start}/`))
  if (found.length > 0) return found
  console.error(`No tests at ${name}. Name a test file or a folder, and write an option as --name=value.`)
  process.exit(1)
}

/** A folder in memory, if there is a roomy one. On a disk, the stores under test wait for every write. */
function memoryFolder(): string | undefined {
  if (!existsSync('/dev/shm')) return undefined
  const { bavail, bsize } = statfsSync('/dev/shm')
  return bavail * bsize > 2 ** 30 ? '/dev/shm' : undefined
}

/** Node refuses to start with a flag that its V8 does not have. */
function flagsOfThisNode(): string[] {
  const known = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' })
  return V8_FLAGS.filter((flag) => known.includes(`  ${flag.split('=')[0]} (`))
}

const args = process.argv.slice(2)
const options = args.filter((arg) => arg.startsWith('-'))
const names = args.filter((arg) => !arg.startsWith('-'))
const chosen = names.flatMap(testsAt)
const isWholeRun = names.length === 0
const queued = isWholeRun ? queuedFiles(tests) : []

await bundlePackages(await compile(sources))
standInForTap()

const v8Flags = flagsOfThisNode()
// If no gateway can start, the tests run without the cache.
if (!existsSync(CODE_CACHE)) spawnSync(process.execPath, [...v8Flags, compiledPath('scripts/test/write-code-cache.ts')])

const askedJobs = Number(options.findLast((option) => option.startsWith('--jobs='))?.split('=')[1])
// More than there are cores, since tests also wait.
const jobs = askedJobs || Math.min(3 * availableParallelism(), 8)

const tapArgs = [
  '--node-arg=--require=./scripts/test/skip-tap-loaders.cjs',
  // The first run after an install still has tap's TypeScript plugin, which would load ts-node into each test.
  '--test-env=TAP_TYPE_STRIP_ONLY=1',
  ...(isWholeRun ? ['--node-arg=--require=./scripts/test/skip-tap-tracking.cjs'] : []),
  ...v8Flags.map((flag) => `--node-arg=${flag}`),
  `--jobs=${jobs}`,
  // In a whole run the limit covers a worker's whole share.
  ...(isWholeRun ? [`--timeout=${Math.max(600, Math.ceil(3600 / jobs))}`] : []),
  '--reporter=terse',
  ...(process.env.CI ? ['--fail-skip', '--fail-only'] : []),
  ...options,
  ...(isWholeRun ? writeWorkers(queued, jobs) : chosen.map(compiledPath)),
]
const queue = new Queue(mkdtempSync(join(tmpdir(), 'test-queue-')))
const env = {
  TMPDIR: memoryFolder(),
  // Without this, the reporter redraws its progress into a log or a pipe.
  ...(!process.stdout.isTTY && { CONTINUOUS_INTEGRATION: '1' }),
  ...process.env,
  TEST_QUEUE: queue.folder,
}
const command = packagePath('node_modules', 'tap', 'dist', 'esm', 'run.mjs')
const { status } = spawnSync(process.execPath, [...v8Flags, command, ...tapArgs], { stdio: 'inherit', env })
const looseEnds = queue.looseEnds(queued)
rmSync(queue.folder, { recursive: true })
for (const line of looseEnds) console.error(line)
process.exitCode = looseEnds.length > 0 ? 1 : (status ?? 1)
