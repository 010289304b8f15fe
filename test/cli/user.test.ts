import { existsSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { demoProjects } from '../../src/demo/accounts.js'
import { ownerKey } from '../../src/home/owner.js'
import { AccountSessions } from '../../src/pages/account-sessions.js'
import { keyName, SealedRecords } from '../../src/store/sealed-records.js'
import { startCloud, startGateway, temporaryFolder } from '../support/gateway.js'
import { ask, openStream } from '../support/journey.js'
import { request, tokenFor } from '../support/mcp.js'
import { contentsOf, operate } from '../support/operator.js'
import { needsRedis, startRedis } from '../support/redis.js'
import { authorize, postForm, refresh, register, signIn } from '../support/sign-in.js'

const cloud = await startCloud(t)
const { demo, neighbour, twoHomes } = cloud.users
const statusOf = async (gateway, token) => (await ask(gateway, token, request('ping'))).status
const kindOf = (key) => key.split(':').slice(0, 2).join(':')

/** Named by a digest of something that is not kept, and holding only a number. docs/commands.md lists them. */
const UNTRACEABLE = ['oauth:retired', 'oauth:used-code']

/** Leaves every kind of record that a household can. */
async function liveIn(t, gateway, clientId, user) {
  const { app } = gateway
  const login = { email: user.email, allow_unlock: true }
  const owner = { projectId: 'demo', userId: user.userId }
  const first = await signIn(gateway, { clientId, login })
  const tokens = { ...first, ...(await refresh(gateway, first)).body }
  const stream = await openStream(t, gateway, tokens.access_token)
  const subscribe = request('resources/subscribe', { uri: `iot://device/${user.devices[0].uuid}/state` })
  await ask(gateway, tokens.access_token, subscribe, stream.sessionId)
  const pending = await authorize(gateway, { clientId, login })
  await tokenFor(gateway, { ...login, password: 'wrong' }).catch(() => undefined)
  const accounts = new AccountSessions(app, app.projects)
  const browserId = await accounts.open({
    project: app.projects.resolve('demo'),
    userId: user.userId,
    email: user.email,
  })
  await app.choices.write(owner, user.devices[0].uuid, { names: ['đèn của bà'], access: 'view' })
  return { owner, tokens, stream, pending, isOnAccountPage: async () => Boolean(await accounts.find(browserId)) }
}

for (const kind of ['the embedded store', 'Redis']) {
  t.test(`beside a gateway that runs on ${kind}`, kind === 'Redis' ? needsRedis : {}, async (t) => {
    const env = kind === 'Redis' ? { REDIS_URL: (await startRedis(t)).url } : {}
    const gateway = await startGateway(t, { cloud, env, options: { pingIntervalMs: 600_000 } })
    const { app } = gateway
    const run = (args, input?) => operate(t, gateway.env, args, input)
    const clientId = (await register(gateway, { client_name: 'Trợ lý' })).body.client_id
    const stays = await liveIn(t, gateway, clientId, neighbour)

    await t.test('erase leaves nothing of a user, and all of everyone else', async (t) => {
      const otherProject = { projectId: 'other', userId: demo.userId }
      await new SealedRecords(app, 'later:by-field').set('same id in another project', otherProject)
      await app.store.set(`shop:cart:${demo.userId}`, JSON.stringify({ userId: demo.userId }))
      const before = await contentsOf(app)

      const { owner, tokens, stream } = await liveIn(t, gateway, clientId, demo)
      await signIn(gateway, { clientId, params: { resource: `${gateway.url}/mcp/${demoProjects.demo.apiKey}` } })
      // A session whose record has expired before its subscriptions.
      await app.store.delete(`mcp:session:demo:${stream.sessionId}`, `mcp:user-sessions:demo:${demo.userId}`)
      // Kinds of record that the command has never heard of.
      const id = 'an-id-of-something-later'
      await new SealedRecords(app, 'later:by-field').set('anything', { id, caller: owner })
      await new SealedRecords(app, 'later:by-owner').set(ownerKey(owner), ['anything'])
      await new SealedRecords(app, 'later:by-id').set(id, 1)
      await app.store.addMember(keyName(app, 'later:index', owner.projectId, owner.userId), 'short', 600)
      await app.store.addMember('later:shared', id, 600)
      const [formerId] = app.projects.idsOf(app.projects.resolve('demo')).slice(1)
      await app.choices.write({ ...owner, projectId: formerId }, 'from-before-the-alias', { kind: 'fan' })

      t.has(await run(['user', 'erase', demo.email], 'n\n'), { code: 3 }, 'it asks first')
      t.equal(await statusOf(gateway, tokens.access_token), 200)
      t.has(await run(['user', 'erase', demo.email.toUpperCase()], 'yes\n'), { code: 0 })
      await stream.end()

      const after = await contentsOf(app)
      const left = [...after.keys()].filter((key) => !before.has(key) && !UNTRACEABLE.includes(kindOf(key)))
      t.same(left, [], 'no key that came with the user is left')
      const mentions = [...after].filter((entry) =>
        [demo.userId, demo.email, stream.sessionId].some((mark) => entry.join().includes(mark)),
      )
      t.equal(mentions.length, 2, "only another project's record and another program's key name the id")
      t.notOk(after.has(keyName(app, 'oauth:login-failures', 'demo', demo.email)), "the account's failed logins")
      const lost = [...before.keys()].filter((key) => !after.has(key))
      t.same(lost, [], 'nothing else is deleted')
      t.equal(await statusOf(gateway, tokens.access_token), 401)
    })

    await t.test('show lists connections and choices, and no secret', async (t) => {
      const [text, { json }] = await Promise.all([
        run(['user', 'show', neighbour.email]),
        run(['user', 'show', neighbour.userId, '--json']),
      ])
      t.match(
        text.stdout,
        /Connections: 1\n {2}Trợ lý \(127.0.0.1.*controls, may open doors[^]*đèn của bà; access view/,
      )
      t.match(json, { project: 'demo', email: neighbour.email, connections: [{ allowUnlock: true }] })
      t.same(json.choices, [{ device: neighbour.devices[0].uuid, names: ['đèn của bà'], access: 'view' }])
      t.notMatch(JSON.stringify(json), /cloud-refresh|project-key/)
    })

    await t.test(
      'disconnect ends streams and unfinished sign-ins at once, by id while the cloud is down',
      async (t) => {
        const { owner, tokens, stream, pending, isOnAccountPage } = await liveIn(t, gateway, clientId, twoHomes)
        const heal = cloud.fail('500')
        const { json } = await run(['user', 'disconnect', twoHomes.userId, '--json'])
        heal()
        t.has(json, { project: 'demo', endedConnections: 2 })
        await stream.end()
        t.equal(await statusOf(gateway, tokens.access_token), 401)
        t.match((await refresh(gateway, tokens)).body, { error: 'invalid_grant' })
        t.match((await postForm(`${gateway.url}/token`, pending)).body, { error: 'invalid_grant' })
        t.equal(await isOnAccountPage(), false)
        t.equal((await app.choices.read(owner)).size, 1, 'their choices stay')
        t.same([await statusOf(gateway, stays.tokens.access_token), stays.stream.ended], [200, false])
      },
    )

    await t.test('stats counts users and connections by client, for each project', async (t) => {
      await tokenFor(gateway, { email: neighbour.email })
      const connectionsByClient = [
        { client: 'Trợ lý', connections: 2 },
        { client: 'API', connections: 1 },
      ]
      const unused = { schedules: 0, phones: 0, recordedHomes: 0 }
      // Each new connection has made a notice.
      t.same((await run(['stats', '--json'])).json.projects, [
        { project: 'demo', users: 1, connections: 3, notices: 3, ...unused, connectionsByClient },
        { project: 'other', users: 0, connections: 0, notices: 0, ...unused, connectionsByClient: [] },
      ])
    })
  })
}

t.test('a mistake gets one plain message, and an exit code of its own', async (t) => {
  const { env, app } = await startGateway(t, { cloud })
  await app.close()
  const DATA_DIR = join(temporaryFolder(t), 'not-the-folder')
  const cases = [
    [['user', 'show', 'nobody@example.com'], {}, 2, /knows no user with that email/],
    [['user', 'erase', 'no-such-id', '--project', 'demo', '--yes'], {}, 2, /Nothing was found/],
    [['user', 'erase', demo.email], {}, 3, /pass --yes/],
    [['user', 'show', 'no-such-id'], {}, 1, /Name one in --project: demo, other/],
    [['user', 'show', demo.email], { PROJECTS_FILE: '', IOT_API_KEY: 'ab' }, 1, /rejects the key of "default"/],
    [['user', 'remove', demo.email], {}, 1, /Write "user show"/],
    [['stats', '--project', 'acme'], {}, 1, /The aliases are: demo, other/],
    [['user', 'erase', demo.email, '--yes'], { DATA_DIR }, 1, /No gateway has used this store/],
  ] as const
  for (const [args, changes, code, error] of cases) {
    const run = await operate(t, { ...env, ...changes }, [...args, '--json'])
    t.match(run, { code, stderr: error, json: { error } }, args.join(' '))
  }
  t.notOk(existsSync(DATA_DIR), 'a command makes no store')
})
