// What the compiled tests get for `tap`. Its `t` is tap's root, or the subtest of the file that `runFiles` is running.
import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import type { Test } from 'tap'
import { packagePath } from '../../src/base/package.js'
import { compiledPath } from './paths.js'
import { Queue } from './queue.js'

const installed = pathToFileURL(packagePath('node_modules', 'tap', 'dist', 'esm', 'index.js')).href
const { default: root } = (await import(installed)) as { default: Test }
let current = root

export { current as default }

/** Runs the files that no other worker has taken, each as a subtest that is torn down before the next is loaded. */
export async function runFiles(sources: string[]): Promise<void> {
  const queue = new Queue(process.env.TEST_QUEUE!)
  let isOutOfTime = false
  root.once('timeout', () => (isOutOfTime = true))
  for (const source of sources) {
    if (!queue.take(source)) continue
    const noteError = (error: unknown): void => queue.noteError(source, inspect(error))
    process.on('uncaughtExceptionMonitor', noteError)
    await root.test(source, async (file) => {
      current = file
      await import(pathToFileURL(compiledPath(source)).href)
    })
    process.off('uncaughtExceptionMonitor', noteError)
    if (isOutOfTime) return
    queue.finish(source)
  }
}
