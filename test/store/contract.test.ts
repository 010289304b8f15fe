import { spawnSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { packagePath } from '../../src/base/package.js'
import { loadSettings } from '../../src/settings/load.js'
import { EmbeddedStore } from '../../src/store/embedded-store.js'
import { openStore } from '../../src/store/open-store.js'
import { SealedRecords } from '../../src/store/sealed-records.js'
import { eventually } from '../support/eventually.js'
import { SECRET_KEY, temporaryFolder } from '../support/gateway.js'
import { needsRedis, startRedis } from '../support/redis.js'

const logger = { info() {}, error() {} }
const open = (env) => openStore(loadSettings({ env: { SECRET_KEY, ...env } }), logger)

const kinds = [
  { name: 'the embedded store', options: {}, env: async (t) => ({ DATA_DIR: temporaryFolder(t) }) },
  {
    name: 'Redis',
    options: needsRedis,
    env: async (t) => ({ REDIS_HOST: '127.0.0.1', REDIS_PORT: `${(await startRedis(t)).port}` }),
  },
]

for (const kind of kinds) {
  t.test(kind.name, kind.options, async (t) => {
    const env = await kind.env(t)
    let { store, keyring } = await open(env)
    t.teardown(() => store.close())

    await t.test('keeps a value until it is deleted or expires', async (t) => {
      await store.set('kept', 'đèn')
      await store.set('brief', 'x', 0.05)
      await eventually('the value to expire', async () => (await store.get('brief')) === undefined)
      t.equal(await store.get('kept'), 'đèn')
      await store.delete('kept', 'never there')
      t.equal(await store.get('kept'), undefined)
    })

    await t.test('setting a value without a lifetime removes the one it had', async (t) => {
      await store.set('renewed', 'x', 0.05)
      await store.set('renewed', 'y')
      await sleep(100)
      t.equal(await store.get('renewed'), 'y')
    })

    await t.test('lets exactly one of many create a key', async (t) => {
      const won = await Promise.all(Array.from({ length: 20 }, (_, index) => store.create('once', `${index}`)))
      t.equal(won.filter(Boolean).length, 1)
      t.equal(await store.get('once'), `${won.indexOf(true)}`)
    })

    await t.test('replaces only what is there', async (t) => {
      t.equal(await store.replace('absent', 'x'), false)
      t.equal(await store.get('absent'), undefined)
      t.equal(await store.replace('once', 'again', 60), true)
      t.equal(await store.get('once'), 'again')
    })

    await t.test('writes conditionally only over the value that was read', async (t) => {
      t.equal(await store.compareAndSet('swapped', '', 'a'), false, 'an absent key is not an empty one')
      t.equal(await store.compareAndSet('swapped', undefined, 'đèn'), true)
      t.equal(await store.compareAndSet('swapped', undefined, 'b'), false)
      t.equal(await store.compareAndSet('swapped', 'đèn', ''), true)
      t.equal(await store.compareAndSet('swapped', 'đèn', undefined), false)
      t.equal(await store.get('swapped'), '')
      t.equal(await store.compareAndSet('swapped', '', undefined), true)
      t.equal(await store.compareAndSet('swapped', undefined, 'brief', 0.05), true)
      await eventually('the value to expire', async () => (await store.get('swapped')) === undefined)
      t.equal(await store.compareAndSet('swapped', 'brief', 'c'), false)
    })

    await t.test('loses none of many updates of one record', async (t) => {
      const records = new SealedRecords<number[]>({ store, keyring }, 'home:test')
      const numbers = Array.from({ length: 30 }, (_, index) => index)
      await Promise.all(numbers.map((number) => records.update('list', (stored = []) => [...stored, number])))
      t.same(new Set(await records.get('list')), new Set(numbers))
      await records.update('list', () => undefined)
      t.equal(await records.get('list'), undefined)
    })

    await t.test('counts in a window, and starts again after it', async (t) => {
      t.match(await store.increment('count', 60_000, 0), { count: 0 })
      await Promise.all(Array.from({ length: 10 }, () => store.increment('count', 60_000, 2)))
      const { count, ttlMs } = await store.increment('count', 60_000, -1)
      t.equal(count, 19)
      t.ok(ttlMs > 0 && ttlMs <= 60_000)
      await store.delete('count')
      t.match(await store.increment('count', 30), { count: 1 })
      await sleep(60)
      t.match(await store.increment('count', 30), { count: 1 })
    })

    await t.test('an index lists live members by expiry, apart from its neighbours', async (t) => {
      await store.addMember('index', 'late', 300)
      await store.addMember('index', 'soon', 100)
      await store.addMember('index', 'gone', 0.03)
      await store.addMember('index2', 'foreign', 100)
      await sleep(60)
      t.same(await store.members('index'), ['soon', 'late'])
      await store.addMember('index', 'soon', 500)
      t.same(await store.members('index'), ['late', 'soon'])
      await store.removeMember('index', 'late')
      t.same(await store.members('index'), ['soon'])
      await store.delete('index')
      t.same([await store.members('index'), await store.members('index2')], [[], ['foreign']])
    })

    await t.test('lists its keys by kind and prefix', async (t) => {
      const keysOf = async (kind, prefix) => {
        const keys = new Set<string>()
        for await (const batch of store.scan(kind, prefix)) for (const key of batch) keys.add(key)
        return [...keys].sort()
      }
      await Promise.all([store.set('a*:value', 'x'), store.set('ab:value', 'x'), store.increment('a*:count', 60_000)])
      await Promise.all([store.addMember('a*:index', 'one', 60), store.addMember('a*:index', 'two', 60)])
      t.same([await keysOf('values', 'a*'), await keysOf('indexes', 'a*')], [['a*:count', 'a*:value'], ['a*:index']])
    })

    await t.test('delivers a message to each listener until it stops', async (t) => {
      const heard: string[] = []
      const stopFirst = await store.subscribe('news', (message) => heard.push(`first ${message}`))
      const stopSecond = await store.subscribe('news', (message) => heard.push(`second ${message}`))
      t.equal(await store.publish('news', 'a'), 1)
      await eventually('both to hear', () => heard.length === 2)
      stopFirst()
      await store.publish('news', 'b')
      await eventually('the second to hear', () => heard.length === 3)
      t.same(heard, ['first a', 'second a', 'second b'])
      stopSecond()
      await eventually('the channel to be left', async () => (await store.publish('news', 'c')) === 0)
    })

    await t.test('opens with a rotated secret, and refuses one that does not fit', async (t) => {
      const sealed = keyring.seal('a project key')
      await store.close()
      const next = { ...env, SECRET_KEY: 'another-secret-key-0123456789-0123456789' }
      await t.rejects(open(next), /SECRET_KEY does not fit this store/)
      await (await open({ ...next, SECRET_KEY_PREVIOUS: SECRET_KEY })).store.close()
      await t.rejects(open(env), /SECRET_KEY does not fit this store/)
      ;({ store, keyring } = await open(next))
      t.equal(keyring.open(sealed), 'a project key')
      t.throws(() => keyring.open(`A${sealed}`))
    })

    await t.test('refuses a store of a newer format', async (t) => {
      await store.set('format-version', '2')
      await store.close()
      await t.rejects(open(env), /format version 2, and this release reads version 1/)
    })
  })
}

t.test('the embedded store frees what has expired, and only that', async (t) => {
  const store = new EmbeddedStore(temporaryFolder(t), t.error)
  t.teardown(() => store.close())
  await Promise.all(Array.from({ length: 2500 }, (_, index) => store.set(`key${index}`, 'x', index % 2 ? 0.001 : 600)))
  await store.addMember('index', 'gone', 0.001)
  await sleep(20)
  t.equal(await store.sweep(), 1251)
  t.equal(await store.get('key2498'), 'x')
})

t.test('a wrong Redis password stops the start, and is not repeated in the message', needsRedis, async (t) => {
  const redis = await startRedis(t, { args: ['--requirepass', 'right-one'] })
  const error = await open({ REDIS_URL: redis.url, REDIS_PASSWORD: 'wrong-one' }).catch((error) => error)
  t.match(error.message, /Redis cannot be used: WRONGPASS.*REDIS_\* settings/)
  t.notMatch(error.message, 'wrong-one')
  await t.rejects(open({ REDIS_URL: redis.url }), /it asks for a password. Check the REDIS_\* settings/)
  const { store } = await open({ REDIS_URL: `redis://:right-one@127.0.0.1:${redis.port}/3` })
  await t.resolves(store.ping())
  await store.close()
})

t.test('a process that exits in the middle of writes to the embedded store does not hang', async (t) => {
  const script = `
    const { EmbeddedStore } = await import(${JSON.stringify(pathToFileURL(packagePath('src/store/embedded-store.ts')))})
    const store = new EmbeddedStore(${JSON.stringify(temporaryFolder(t))}, console.error)
    void store.set('key', 'value')
    // The pause lets a writing thread begin, and wait for this one.
    setImmediate(() => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200)
      process.exit(7)
    })`
  const args = ['--import=tsx', '--input-type=module', '--eval', script]
  t.equal(spawnSync(process.execPath, args, { timeout: 20_000, killSignal: 'SIGKILL' }).status, 7)
})
