import t from 'tap'
import { SigningKeys } from '../../src/oauth/signing-keys.js'
import { Keyring, KEYRING_KEY, StoredKeyring } from '../../src/store/keyring.js'
import { withLock } from '../../src/store/lock.js'
import { SECRET_KEY, startGateway } from '../support/gateway.js'
import { openSession, post, request, tokenFor } from '../support/mcp.js'
import { needsRedis, startRedis } from '../support/redis.js'

const WRITES = ['set', 'replace', 'compareAndSet', 'delete']

/** Runs `slow` up to its first write of a key with this prefix. That write arrives only after `quick` has ended. */
async function withLateWrite(store, prefix, slow, quick) {
  let meanwhile
  for (const method of WRITES) {
    const write = store[method].bind(store)
    store[method] = async (key, ...rest) => {
      if (key.startsWith(prefix) && !meanwhile) await (meanwhile = Promise.resolve().then(quick))
      return write(key, ...rest)
    }
  }
  try {
    await slow()
    if (!meanwhile) throw new Error(`Nothing was written under ${prefix}`)
  } finally {
    for (const method of WRITES) delete store[method]
  }
}

async function lateWritesLoseNothing(t, env) {
  const gateway = await startGateway(t, { env })
  const { store, keyring, choices, connections } = gateway.app
  const owner = { projectId: 'demo', userId: gateway.cloud.users.demo.userId }

  await t.test('a late choice does not show a device that was hidden meanwhile', async (t) => {
    await withLateWrite(
      store,
      'home:choices',
      () => choices.update(owner, 'lock', (choice) => ({ ...choice, names: ['khoá'] })),
      async () => {
        await choices.write(owner, 'lock', { access: 'hidden' })
        await choices.write(owner, 'pump', { access: 'view' })
      },
    )
    t.same(Object.fromEntries(await choices.read(owner)), {
      lock: { access: 'hidden', names: ['khoá'] },
      pump: { access: 'view' },
    })
  })

  await t.test('a late renewal brings back neither old rights nor a spent cloud token', async (t) => {
    await tokenFor(gateway, { allow_unlock: true })
    const [{ id }] = (await connections.list(owner.projectId, owner.userId)) as [any]
    const connection = (await connections.find(id))!
    await withLateWrite(
      store,
      'oauth:connection:',
      () => connections.keep({ ...connection, cloudRefreshToken: 'spent', renewedAt: 1 }),
      async () => {
        await connections.keep({ ...connection, cloudRefreshToken: 'newest', renewedAt: 2 })
        await connections.changeRights(id, { readOnly: true, allowUnlock: false })
      },
    )
    t.has(await connections.find(id), { cloudRefreshToken: 'newest', readOnly: true, allowUnlock: false })
  })

  await t.test('a late write does not bring back a session that was deleted', async (t) => {
    const token = await tokenFor(gateway)
    const headers = { 'mcp-session-id': await openSession(gateway, token) }
    const url = `${gateway.url}/mcp`
    await withLateWrite(
      store,
      'mcp:session:',
      () => post(url, token, request('logging/setLevel', { level: 'debug' }), headers),
      () => fetch(url, { method: 'DELETE', headers: { ...headers, authorization: `Bearer ${token}` } }),
    )
    t.equal((await post(url, token, request('ping'), headers)).status, 404)
  })

  await t.test('two rotations of the signing key keep both new keys', async (t) => {
    const open = () => SigningKeys.open({ store, keyring }, 3600)
    const [slow, quick] = [await open(), await open()]
    await withLateWrite(
      store,
      'oauth:signing-keys',
      () => slow.rotate(),
      () => quick.rotate(),
    )
    t.equal((await open()).trusted.length, 3)
  })

  await t.test('a holder that has lost its lock does not release the next holder’s', async (t) => {
    await withLock(store, 'test:lock', 0, () => store.set('test:lock', 'the next holder'))
    t.equal(await store.get('test:lock'), 'the next holder')
  })

  await t.test('a late change of SECRET_KEY does not undo a newer one', async (t) => {
    const [slowKey, quickKey] = [`${SECRET_KEY}-slow`, `${SECRET_KEY}-quick`]
    await withLateWrite(
      store,
      KEYRING_KEY,
      () => t.rejects(StoredKeyring.open(store, slowKey, SECRET_KEY), /SECRET_KEY does not fit/),
      () => StoredKeyring.open(store, quickKey, SECRET_KEY),
    )
    t.ok(new Keyring(quickKey).open((await store.get(KEYRING_KEY))!))
  })
}

t.test('on the embedded store', (t) => lateWritesLoseNothing(t, {}))
t.test('on Redis', needsRedis, async (t) => lateWritesLoseNothing(t, { REDIS_URL: (await startRedis(t)).url }))
