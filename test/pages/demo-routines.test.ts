import t from 'tap'
import { demoLogin } from '../../src/demo/accounts.js'
import { addDemoRoutines } from '../../plugins/demo-routines.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { signInToAccount, valuesOf } from './householder.js'

t.test('the demo home gets its routines once, and what a visitor deletes stays deleted', async (t) => {
  const demo = await startGateway(t, { demo: true })
  const visitor = await signInToAccount(demo, { ...demoLogin, project: 'demo' })
  await eventually('the last routine', async () => (await visitor.open('/routines')).includes('Đọc sách'))
  t.notMatch(visitor.text, /Paused|cannot run|Clash,/)
  const [deleted, ...kept] = valuesOf(visitor.page, 'schedule')
  t.equal(kept.length, 3)
  await visitor.post('cancel-schedule', { schedule: deleted })
  await demo.app.close()

  const again = await startGateway(t, { demo: true, env: { DATA_DIR: demo.env.DATA_DIR } })
  // The start does this too, but does not wait for it.
  await addDemoRoutines(again.app, again.cloud.users.demo)
  const later = await signInToAccount(again, { ...demoLogin, project: 'demo' })
  t.equal(valuesOf(later.page, 'connection').length, 1)
  t.notMatch(await later.open('/routines'), 'Paused')
  t.same(valuesOf(later.page, 'schedule'), kept)
})
