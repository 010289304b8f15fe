// What the compiled tests get for `tap`. Its `t` is tap's root, or the subtest of the file that `runFiles` is running.
import { mkdirSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import type { Test } from 'tap'
import { packagePath } from '../../src/base/package.js'
import { compiledPath } from './paths.js'

const installed = pathToFileURL(packagePath('node_modules', 'tap', 'dist', 'esm', 'index.js')).href
const { default: root } = (await import(installed)) as { default: Test }
let current = root

export { current as default }

/** True for the first worker that asks, since only that one makes the folder. */
const take = (source: string): boolean => mkdirSync(`${compiledPath(source)}.taken`, { recursive: true }) !== undefined

/** Runs the files that no other worker has taken, each as a subtest that is torn down before the next is loaded. */
export async function runFiles(sources: string[]): Promise<void> {
  for (const source of sources) {
    if (!take(source)) continue
    await root.test(source, async (file) => {
      current = file
      await import(pathToFileURL(compiledPath(source)).href)
    })
  }
}
