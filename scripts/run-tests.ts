// `npm test [FILE | FOLDER | --tap-option=VALUE]…` compiles once and then runs tap on the result. Under tsx, every
// test process and every gateway that a test spawns would compile the source again.
import { execFileSync, spawnSync } from 'node:child_process'
import { readdirSync, rmSync } from 'node:fs'
import { join, relative } from 'node:path'
import { build } from 'esbuild'
import { packagePath } from '../src/base/package.js'
import './build-browser.js'

/** The compiled tests go here. They cannot go under `.tap`, because tap leaves that folder out of its coverage. */
const BUILD = packagePath('.test-build')

/** The TypeScript files in a folder. It skips `test/interop`, which is a separate package. */
function sourcesIn(folder: string): string[] {
  return readdirSync(packagePath(folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (entry.isDirectory()) return entry.name === 'interop' ? [] : sourcesIn(path)
    return path.endsWith('.ts') ? [path] : []
  })
}

const sources = ['src', 'plugins', 'routes', 'scripts', 'test'].flatMap(sourcesIn)

/** The test files at a path. tap itself would ignore a mistyped path, and would run support files as tests. */
function testsAt(name: string): string[] {
  const start = relative(packagePath(), name)
  const found = sources.filter((path) => path.endsWith('.test.ts') && `${path}/`.startsWith(`${start}/`))
  if (found.length > 0) return found
  console.error(`No tests at ${name}. Name a test file or a folder, and write an option as --name=value.`)
  process.exit(1)
}

const args = process.argv.slice(2)
const options = args.filter((arg) => arg.startsWith('-'))
const names = args.filter((arg) => !arg.startsWith('-'))
const tests = (names.length > 0 ? names : [packagePath('test')]).flatMap(testsAt)

rmSync(BUILD, { recursive: true, force: true })
await build({
  entryPoints: sources,
  absWorkingDir: packagePath(),
  outdir: BUILD,
  format: 'esm',
  charset: 'utf8',
  sourcemap: true,
})

const tapArgs = [
  ...(process.env.CI ? ['--fail-skip', '--fail-only'] : []),
  ...options,
  ...tests.map((path) => join(BUILD, path.replace(/ts$/, 'js'))),
]
// Without this variable, the reporter redraws its progress into a log or a pipe.
const env = { ...(!process.stdout.isTTY && { CONTINUOUS_INTEGRATION: '1' }), ...process.env }
const tap = packagePath('node_modules', 'tap', 'dist', 'esm', 'run.mjs')
// A fresh install of tap has its TypeScript loader, which `.taprc` turns off. tap would rebuild itself, but would still
// use the loader for that whole run. The loader slows each test, and drops the `code` of an import's error.
const plugins = execFileSync(process.execPath, ['--print', 'require("tap").pluginSignature'], { cwd: packagePath() })
if (plugins.includes('@tapjs/typescript')) {
  execFileSync(process.execPath, [tap, 'build'], { stdio: 'inherit' })
}
process.exitCode = spawnSync(process.execPath, [tap, ...tapArgs], { stdio: 'inherit', env }).status ?? 1
