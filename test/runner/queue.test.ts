import t from 'tap'
import { Queue } from '../../scripts/test/queue.js'
import { temporaryFolder } from '../support/gateway.js'

const files = ['test/a/one.test.ts', 'test/b/one.test.ts', 'test/b/two.test.ts']

t.test('a file goes to one worker of a run, and to one of another run', async (t) => {
  const folder = temporaryFolder(t)
  const queues = [new Queue(folder), new Queue(folder), new Queue(temporaryFolder(t))]
  t.same(
    queues.map((queue) => queue.take(files[0])),
    [true, false, true],
  )
})

t.test('files that were cut short or never taken are reported, until all have finished', async (t) => {
  const queue = new Queue(temporaryFolder(t))
  queue.take(files[0])
  queue.finish(files[0])
  queue.take(files[1])
  queue.noteError(files[1], 'Error: from a timer')
  t.same(queue.looseEnds(files), [
    'test/b/one.test.ts did not finish. Uncaught meanwhile: Error: from a timer',
    '1 of 3 test files did not run.',
  ])

  queue.take(files[2])
  for (const file of files) queue.finish(file)
  t.same(queue.looseEnds(files), [])
})
