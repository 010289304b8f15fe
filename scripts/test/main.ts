// `npm test [FILE | FOLDER | --tap-option=VALUE]…`: compiles once, then hands over to tap's command. Under tsx, every
// test process and every gateway that it spawns would compile for itself.
import { spawnSync } from 'node:child_process'
import { existsSync, statfsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { relative } from 'node:path'
import { packagePath } from '../../src/base/package.js'
import '../build-browser.js'
import { bundlePackages } from './bundle-packages.js'
import { compile, sourcesIn } from './compile.js'
import { standInForTap, writeGroups } from './groups.js'
import { compiledPath } from './paths.js'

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

const args = process.argv.slice(2)
const options = args.filter((arg) => arg.startsWith('-'))
const names = args.filter((arg) => !arg.startsWith('-'))
const chosen = names.flatMap(testsAt)

await bundlePackages(await compile(sources))
standInForTap()

const tapArgs = [
  '--node-arg=--require=./scripts/test/skip-tap-loaders.cjs',
  // The first run after an install still has tap's TypeScript plugin, which would load ts-node into each test.
  '--test-env=TAP_TYPE_STRIP_ONLY=1',
  ...(names.length === 0 ? ['--node-arg=--require=./scripts/test/skip-tap-tracking.cjs'] : []),
  // A test is over before the optimising compiler has paid for itself.
  '--node-arg=--no-opt',
  '--node-arg=--min-semi-space-size=16',
  // More than there are cores, since tests also wait.
  `--jobs=${Math.min(2 * availableParallelism() + 1, 8)}`,
  '--reporter=terse',
  ...(process.env.CI ? ['--fail-skip', '--fail-only'] : []),
  ...options,
  ...(names.length > 0 ? chosen.map(compiledPath) : writeGroups(tests)),
]
const env = {
  TMPDIR: memoryFolder(),
  // Without this, the reporter redraws its progress into a log or a pipe.
  ...(!process.stdout.isTTY && { CONTINUOUS_INTEGRATION: '1' }),
  ...process.env,
}
const command = packagePath('node_modules', 'tap', 'dist', 'esm', 'run.mjs')
process.exitCode = spawnSync(process.execPath, [command, ...tapArgs], { stdio: 'inherit', env }).status ?? 1
