import { Type, defineTool } from '../../src/index.js'
import { eventually } from '../support/eventually.js'

/** Adds the tool `wait`, whose calls report progress once and then run until `finish` or their cancellation. */
export function addWaitTool({ app }) {
  const running = new Set<() => void>()
  app.catalog.register(
    defineTool({
      name: 'wait',
      title: 'Wait',
      description: 'Runs until the test lets it finish.',
      effect: 'read',
      input: Type.Object({}),
      run: (_args, { signal, progress }) =>
        new Promise<any>((resolve) => {
          const finish = () => {
            running.delete(finish)
            resolve([{ type: 'text', text: 'done' }])
          }
          running.add(finish)
          signal.addEventListener('abort', finish)
          progress(1)
        }),
    }),
  )
  return {
    running,
    reach: (count) => eventually(`${count} running calls`, () => running.size === count),
    finish: () => running.forEach((finish) => finish()),
  }
}
