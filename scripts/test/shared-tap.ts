// What the compiled tests get for `tap`. Its `t` is tap's root, or the subtest of the file that `runFiles` is running.
import { pathToFileURL } from 'node:url'
import type { Test } from 'tap'
import { packagePath } from '../../src/base/package.js'
import { compiledPath } from './paths.js'

const installed = pathToFileURL(packagePath('node_modules', 'tap', 'dist', 'esm', 'index.js')).href
const { default: root } = (await import(installed)) as { default: Test }
let current = root

export { current as default }

/** One after another, each as a subtest that has ended and been torn down before the next is loaded. */
export async function runFiles(sources: string[]): Promise<void> {
  for (const source of sources) {
    await root.test(source, async (file) => {
      current = file
      await import(pathToFileURL(compiledPath(source)).href)
    })
  }
}
