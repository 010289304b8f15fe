// A replica whose one run lasts until SIGTERM. It then exits only if the queue leaves nothing open.
import { once } from 'node:events'
import { openReplica } from './rig.js'

const terminated = once(process, 'SIGTERM')
const replica = await openReplica({ teardown() {} }, JSON.parse(process.argv[2]))
await replica.start((id) => {
  console.log(id)
  return terminated
})
await replica.queue.add('held', Date.now())
await terminated
await replica.close()
