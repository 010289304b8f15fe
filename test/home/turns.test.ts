import t from 'tap'
import { Turns } from '../../src/base/turns.js'

t.test('calls go on in their order, and other work runs between each two', async (t) => {
  const turns = new Turns()
  const events: string[] = []
  const call = async (name: string): Promise<void> => {
    await turns.take()
    events.push(name)
    setImmediate(() => events.push('other'))
  }
  await Promise.all(['first', 'second', 'third'].map(call))
  t.same(events, ['first', 'other', 'second', 'other', 'third'])
})
