// A gateway's packages are many small files, and loading them is much of what a short test does. So they are bundled
// into a `node_modules` above the compiled code, where Node looks first. The package and interop tests do without.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build, type Plugin, transform } from 'esbuild'
import { packageName, packagePath } from '../../src/base/package.js'
import { BUNDLE, compiledPath, PACKAGES } from './paths.js'
import { V8_FLAGS } from './v8-flags.js'

/** Tools, native code, and what loads or prints its own source. A package that fails once bundled belongs here. */
const LEFT_AS_INSTALLED = [
  packageName,
  ...'esbuild gpt-tokenizer jsonc-parser lmdb playwright-core prettier tap tsx typescript'.split(' '),
]

const packageOf = (specifier: string): string => specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')

/** Asked of a plain Node, because tsx alters what `import()` gives. */
function exportsOf(specifiers: string[]): Record<string, string[]> {
  const script = `const names = {}
    for (const specifier of process.argv.slice(1)) names[specifier] = Object.keys(await import(specifier))
    console.log(JSON.stringify(names))`
  const args = ['--input-type=module', '--eval', script, ...specifiers]
  const output = execFileSync(process.execPath, args, { cwd: packagePath(), encoding: 'utf8', stdio: 'pipe' })
  return JSON.parse(output) as Record<string, string[]>
}

/** Lets a module that reads files beside itself find them where it is installed. */
const sameLocation: Plugin = {
  name: 'same-location',
  setup(bundler) {
    bundler.onLoad({ filter: /\.[cm]?js$/, namespace: 'file' }, async ({ path }) => {
      const source = readFileSync(path, 'utf8')
      if (!/__dirname|__filename|import\.meta\.url/.test(source)) return undefined
      const define = {
        __dirname: JSON.stringify(dirname(path)),
        __filename: JSON.stringify(path),
        'import.meta.url': JSON.stringify(pathToFileURL(path)),
      }
      return { contents: (await transform(source, { define, keepNames: true })).code }
    })
  },
}

/** A file whose name changes with anything that the bundle or its code cache is made from. */
function stampFor(specifiers: string[]): string {
  const hash = createHash('sha256').update(
    `${process.version} ${packagePath()} ${specifiers.join()} ${V8_FLAGS.join()}`,
  )
  const inputs = [packagePath('node_modules', '.package-lock.json'), fileURLToPath(import.meta.url)]
  for (const path of inputs) hash.update(readFileSync(path))
  return join(PACKAGES, `.built-${hash.digest('hex')}`)
}

export async function bundlePackages(imported: string[]): Promise<void> {
  const specifiers = imported.filter((specifier) => !LEFT_AS_INSTALLED.includes(packageOf(specifier)))
  const stamp = stampFor(specifiers)
  if (existsSync(stamp)) return

  rmSync(PACKAGES, { recursive: true, force: true })
  const loaders = specifiers.map((specifier) => `'${specifier}': () => import('${specifier}')`)
  await build({
    // The extension makes esbuild treat a default export as Node does.
    stdin: { contents: `export default { ${loaders.join()} }`, sourcefile: 'packages.mjs', resolveDir: packagePath() },
    outfile: BUNDLE,
    bundle: true,
    // One function that takes `require` and gives the loaders. A package runs only once its loader is called.
    format: 'cjs',
    banner: { js: '(function (require) { const module = {};' },
    footer: { js: 'return module.exports.default })' },
    supported: { 'dynamic-import': false },
    // The same files as Node would choose.
    platform: 'node',
    mainFields: ['main'],
    conditions: ['module-sync'],
    // oidc-provider names its errors and records after their classes.
    keepNames: true,
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    external: LEFT_AS_INSTALLED,
    plugins: [sameLocation],
  })
  for (const [specifier, names] of Object.entries(exportsOf(specifiers))) writeEntry(specifier, names)
  const manifest = JSON.stringify({ exports: { '.': './index.mjs', './*': './*/index.mjs' } })
  for (const name of new Set(specifiers.map(packageOf))) writeFileSync(join(PACKAGES, name, 'package.json'), manifest)
  writeFileSync(stamp, '')
}

/** A module with the names that Node finds in the installed package, and the bundle's values. */
function writeEntry(specifier: string, names: string[]): void {
  const lines = [
    `import { loaders } from '${pathToFileURL(compiledPath('scripts/test/load-bundle.ts')).href}'`,
    `const { ${names.map((name, index) => `'${name}': $${index}`).join()} } = await loaders['${specifier}']()`,
    `export { ${names.map((name, index) => `$${index} as '${name}'`).join()} }`,
  ]
  mkdirSync(join(PACKAGES, specifier), { recursive: true })
  writeFileSync(join(PACKAGES, specifier, 'index.mjs'), lines.join('\n'))
}
