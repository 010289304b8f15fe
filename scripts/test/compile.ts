import { readdirSync, rmSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join } from 'node:path'
import { build } from 'esbuild'
import { packagePath } from '../../src/base/package.js'
import { BUILD } from './paths.js'

/** The checks in `test/interop` are a package of their own. */
export function sourcesIn(folder: string): string[] {
  return readdirSync(packagePath(folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (entry.isDirectory()) return entry.name === 'interop' ? [] : sourcesIn(path)
    return path.endsWith('.ts') ? [path] : []
  })
}

/** Compiles file by file, as the release is, and gives what those files import from packages. */
export async function compile(sources: string[]): Promise<string[]> {
  rmSync(BUILD, { recursive: true, force: true })
  const { metafile } = await build({
    entryPoints: sources,
    absWorkingDir: packagePath(),
    outdir: BUILD,
    format: 'esm',
    charset: 'utf8',
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
  })
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path))
  return [...new Set(imported)].filter((specifier) => !specifier.startsWith('.') && !isBuiltin(specifier)).sort()
}
