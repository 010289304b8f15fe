// What release 8935d65 leaves in a store that it shares with this one. test/store/formats.test.ts has its real stores.
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { MINUTE, SECOND } from '../../src/base/time-words.js'
import { plug } from '../../src/demo/device-templates.js'
import { recordIdOf } from '../../src/schedules/storage/schedule-store.js'
import { BOOKS } from '../../src/schedules/storage/upgrade/books.js'
import { SealedRecords } from '../../src/store/sealed-records.js'
import { storeUnavailable } from '../../src/store/store.js'
import { controlClock } from '../support/clock.js'
import { eventually } from '../support/eventually.js'
import { startGateway } from '../support/gateway.js'
import { OFF, ON } from './household.js'
import { moveInto } from './replicas.js'

const ID = '0123456789'
const { advance: skip } = controlClock(t)
const gateway = await startGateway(t)
const { app, cloud } = gateway

/** A home with a pump, and a function that writes its one schedule as that release does. */
async function homeWithBook() {
  const home = await moveInto(gateway, cloud, [plug('Bơm')])
  const pump = home.user.device('Bơm')
  const [{ id: connectionId, clientId }] = (await app.connections.list('demo', home.user.userId)) as [any]
  const action = { targets: [{ uuid: pump.uuid, elements: [1], chosenBy: 'name' }], changes: { power: 'on' } }
  const schedule = { id: ID, connectionId, clientId, offsetMinutes: 420, action }
  const books = new SealedRecords(app, BOOKS)
  const bookOf = (more) => ({ ...home.owner, schedules: [{ ...schedule, ...more }] })
  const settings = [{ uuid: pump.uuid, element: 1, set: ON, was: OFF, named: true }]
  return {
    ...home,
    pump,
    endAt: (endsAt, startingUntil?) => ({ end: { endsAt, tryAt: endsAt, startingUntil, settings } }),
    write: (more) => books.set(recordIdOf(app, home.owner), bookOf(more)),
    rewrite: (more) => books.replace(recordIdOf(app, home.owner), bookOf(more)),
  }
}

/** Makes some methods of the store fail for the keys with a prefix, until the returned function is called. */
function refuse(methods, prefix = '') {
  const store: any = app.store
  for (const method of methods) {
    const real = store[method].bind(store)
    store[method] = async (key = '', ...rest) => {
      if (key.startsWith(prefix) && !key.endsWith(':writing')) throw storeUnavailable('away')
      return real(key, ...rest)
    }
  }
  return () => methods.forEach((method) => delete store[method])
}

t.test('a timer that an old replica is just starting keeps its id, and ends on time', async (t) => {
  const home = await homeWithBook()
  const endsAt = Date.now() + 15 * SECOND
  await home.write(home.endAt(endsAt, Date.now() + 10 * MINUTE))
  const listing = home.pending(gateway)
  await sleep(500)
  home.pump.set(ON)
  await home.rewrite(home.endAt(endsAt))
  t.match(await listing, [{ id: ID, next: 'off' }])
  skip(15 * SECOND)
  await home.untilSent('Bơm', 1)
  t.same(home.sentTo('Bơm'), [OFF])
})

t.test('a start that an old replica has claimed is not sent again', async (t) => {
  const home = await homeWithBook()
  const runsAt = Date.now()
  await new SealedRecords(app, 'schedules:claim').set(`demo ${home.user.userId} ${ID} ${runsAt}`, home.owner)
  await home.write({ start: { runsAt } })
  await eventually('the start to be over', async () => (await home.pending(gateway)).length === 0)
  t.same(home.sentTo('Bơm'), [])
})

t.test('a book that was copied and could not be deleted does not bring its start back', async (t) => {
  const home = await homeWithBook()
  await home.write({ start: { runsAt: Date.now() + MINUTE } })
  const allow = refuse(['compareAndSet', 'delete'], BOOKS)
  t.match(await home.pending(gateway), [{ id: ID }])
  allow()
  skip(MINUTE)
  await eventually('the start', () => home.audited(gateway.logs).length)
  t.same([await home.pending(gateway), home.sentTo('Bơm')], [[], [ON]])
})

t.test('an end in a book is sent while the store takes no writes', async (t) => {
  const home = await homeWithBook()
  home.pump.set(ON)
  t.teardown(refuse(['ping', 'create', 'compareAndSet', 'addMember']))
  await home.write(home.endAt(Date.now()))
  await home.untilSent('Bơm', 1)
  t.same(home.sentTo('Bơm'), [OFF])
})
