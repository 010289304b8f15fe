import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { storedJobs } from '../../src/queue/embedded-queue.js'
import { eventually } from '../support/eventually.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { embeddedEnv, openReplica, spawnReplica } from './rig.js'

const DAY = 86_400_000
const kinds = [
  { name: 'the embedded store', options: {}, env: async (t) => embeddedEnv(t) },
  { name: 'Redis', options: needsRedis, env: async (t) => ({ REDIS_URL: (await startRedis(t)).url }) },
]

const behaviours = {
  async 'a job comes once for each id and time, and never early'(t, env) {
    const { queue, start, runs, delivered } = await openReplica(t, env)
    await start()
    const soon = Date.now() + 1000
    const jobs = [
      ['7', soon],
      ['7', soon],
      ['7', soon + 50],
      ['far', soon + 360 * DAY],
      ['a_b.c-d', soon + 300],
    ] as const
    for (const [id, dueAt] of jobs) await queue.add(id, dueAt)
    await delivered('a_b.c-d')
    t.same(
      runs.map(({ id, dueAt }) => [id, dueAt]),
      [jobs[0], jobs[2], jobs[4]],
    )
    t.same(
      runs.filter(({ at, dueAt }) => at < dueAt),
      [],
    )
    t.same(await queue.counts(), { waiting: 1, overdue: 0 })
  },

  async 'jobs that were added without a start are counted, and wait for the next one'(t, env) {
    const first = await openReplica(t, env)
    const now = Date.now()
    const jobs = { old: now - 400 * DAY, lapsed: now + 100, removed: now - 1, later: now + DAY }
    for (const [id, dueAt] of Object.entries(jobs)) await first.queue.add(id, dueAt)
    await first.queue.remove('removed', jobs.removed)
    await first.queue.remove('later', now)
    await sleep(300)
    t.same(await first.queue.counts(), { waiting: 3, overdue: 2 })
    await first.close()

    const second = await openReplica(t, env)
    await second.start()
    await second.delivered('lapsed')
    t.same(second.ids(), ['old', 'lapsed'])
  },

  async 'a job that is removed while it waits does not come'(t, env) {
    const { queue, start, ids, delivered } = await openReplica(t, env)
    await start()
    const soon = Date.now() + 1000
    await Promise.all([queue.add('removed', soon), queue.add('kept', soon + 100)])
    await queue.remove('removed', soon)
    await delivered('kept')
    t.same(ids(), ['kept'])
  },

  async 'a failing run is repeated until it succeeds, and logged once'(t, env) {
    const { queue, start, runs, errors } = await openReplica(t, env)
    await start(() => (runs.length < 4 ? Promise.reject(new Error('not yet')) : undefined))
    await queue.add('stubborn', 1000)
    await eventually('the fourth run', () => runs.length === 4)
    t.same(
      runs.map(({ dueAt }) => dueAt),
      [1000, 1000, 1000, 1000],
    )
    t.same(errors, ['a due job failed, and will be tried again'])
    t.same(await queue.counts(), { waiting: 0, overdue: 0 })
  },

  async 'a run can add its own id for later'(t, env) {
    const { queue, start, runs } = await openReplica(t, env)
    await start((id, dueAt) => runs.length < 3 && queue.add(id, dueAt + 100))
    const first = Date.now()
    await queue.add('daily', first)
    await eventually('the third run', () => runs.length === 3)
    t.same(
      runs.map(({ dueAt }) => dueAt - first),
      [0, 100, 200],
    )
  },

  async 'slow runs hold up no others, and closing lets them end for good'(t, env) {
    const first = await openReplica(t, env)
    let release
    const released = new Promise((resolve) => (release = resolve))
    await first.start(() => released)
    const now = Date.now()
    await Promise.all(Array.from({ length: 100 }, (_, index) => first.queue.add(`job-${index}`, now)))
    await eventually('all to be running', () => first.runs.length === 100)
    setTimeout(release, 200)
    await first.close()

    // A job that was still there would swallow this one, and be counted or held as running.
    const second = await openReplica(t, env)
    t.same(await second.queue.counts(), { waiting: 0, overdue: 0 })
    await second.queue.add('job-99', now)
    t.same(await second.queue.counts(), { waiting: 1, overdue: 1 })
  },

  async 'each queue has its own jobs, handler and concurrency'(t, env) {
    const { queues, queue, start, delivered, ids } = await openReplica(t, env)
    const notices: string[] = []
    let release
    const released = new Promise<void>((resolve) => (release = resolve))
    await queues.get('notices').start(async (id) => (notices.push(id), released), { concurrency: 2 })
    await start()
    for (const id of ['a', 'b', 'c']) await queues.get('notices').add(id, 1)
    await queue.add('a', Date.now() + 500)
    await delivered('a')
    t.same([ids(), notices], [['a'], ['a', 'b']], 'a full queue holds up no other')
    t.same(await queues.get('due').counts(), { waiting: 0, overdue: 0 }, 'the queue of release 8935d65 stays empty')
    release()
    await eventually('the third notice', () => notices.length === 3)
  },

  async 'a job whose process is killed in mid-run comes again'(t, env) {
    const doomed = await spawnReplica(t, env)
    await doomed.signal('SIGKILL')
    const heir = await openReplica(t, env)
    await heir.start()
    await heir.delivered('held')
    t.same(heir.ids(), ['held'])
  },
}

t.jobs = kinds.length
for (const kind of kinds) {
  t.test(kind.name, kind.options, async (t) => {
    t.jobs = 3
    for (const [title, check] of Object.entries(behaviours).reverse())
      t.test(title, async (t) => check(t, await kind.env(t)))
  })
}

t.test('the embedded store lists its jobs', async (t) => {
  const { queue, store } = await openReplica(t, embeddedEnv(t))
  await queue.add('a.b', 2000)
  t.same(await storedJobs(store, 'routines'), [{ id: 'a.b', dueAt: 2000 }])
})
