import { decodeProtectedHeader } from 'jose'
import t from 'tap'
import { demoProjects } from '../../src/demo/accounts.js'
import { FORMAT_VERSION } from '../../src/store/format.js'
import { expectPastToBeKept, HOURLY, moveRecordersIn } from '../history/kept-past.js'
import { callerOf, MINUTE, movableClock, statusWith } from '../oauth/support.js'
import { expectPlansToRun, expectRoutinesToRun, moveGardenersIn, movePlannersIn } from '../schedules/plans.js'
import { readEvents } from '../support/events.js'
import { ask, callTool, requestStream } from '../support/journey.js'
import { request } from '../support/mcp.js'
import { runCommand } from '../support/process.js'
import { needsRedis } from '../support/redis.js'
import { refresh, signIn } from '../support/sign-in.js'
import { fixtureFolder, readJson, startOnFixture, stores } from './fixture.js'

async function expectAllToWork(t, env, held) {
  const { tokens, byKey, revoked } = held
  const proof = { client_secret: tokens.client_secret }
  const advance = movableClock(t)
  advance(held.writtenAt + 5 * MINUTE - Date.now())
  const gateway = await startOnFixture(t, env)

  await t.test('connections keep their project, user and rights, and an ended one stays ended', async (t) => {
    const { demo, otherProject } = gateway.cloud.users
    const rights = { readOnly: false, allowUnlock: true }
    t.has(await callerOf(gateway, tokens.access_token), { project: { id: 'default' }, userId: demo.userId, ...rights })
    t.has(await callerOf(gateway, byKey.access_token), {
      project: { apiKey: demoProjects.other.apiKey },
      userId: otherProject.userId,
      readOnly: true,
      allowUnlock: false,
    })
    t.equal(await statusWith(gateway, byKey.access_token, `/mcp/${demoProjects.other.apiKey}`), 200)
    t.equal(await statusWith(gateway, revoked.access_token), 401)
    const listed = await gateway.app.connections.list('default', demo.userId)
    t.match([listed.length, listed[0]], [1, { clientName: 'Trợ lý', ...rights }], 'the account page can list it')
  })

  await t.test('a session keeps its subscription, and a deleted one stays deleted', async (t) => {
    const { body } = await ask(gateway, tokens.access_token, callTool('list_locations'), held.sessionId)
    t.match(body.result.structuredContent, { total: 1 })
    t.equal((await ask(gateway, tokens.access_token, request('ping'), held.deletedSessionId)).status, 404)

    const stream = readEvents(t, await requestStream(gateway, tokens.access_token, held.sessionId))
    const lamp = gateway.cloud.users.demo.device('Đèn trần')
    let brightness = 100
    const changing = setInterval(() => lamp.set([28, brightness++]), 100)
    t.teardown(() => clearInterval(changing))
    t.match((await stream.next('notifications/resources/updated')).params.uri, lamp.uuid)
  })

  await t.test('a client keeps its registration and its secret', async (t) => {
    const again = await signIn(gateway, { ...gateway.flow('default'), clientId: tokens.client_id, token: proof })
    t.equal(await statusWith(gateway, again.access_token), 200)
    t.match(await refresh(gateway, tokens), { body: { error: 'invalid_client' } })
  })

  await t.test('refresh tokens work, with the signing key that was waiting, and a spent one does not', async (t) => {
    t.equal((await refresh(gateway, byKey)).status, 200)
    const { access_token } = (await refresh(gateway, tokens, proof)).body
    t.equal(decodeProtectedHeader(access_token).kid, held.nextKeyId)
    t.equal(await statusWith(gateway, access_token), 200)
    const reused = await refresh(gateway, { ...tokens, refresh_token: tokens.spent }, proof)
    t.match(reused.body, { error: 'invalid_grant' })
  })

  await t.test('marked with a newer version, it stops the command with the cause and the cure', async (t) => {
    await gateway.app.store.set('format-version', `${FORMAT_VERSION + 1}`)
    await gateway.app.close()
    const run = runCommand(t, [], { env: gateway.env })
    t.equal(await run.exited, 1)
    t.match(run.stderr, `format version ${FORMAT_VERSION + 1}, and this release reads version ${FORMAT_VERSION}. Run`)
    t.notMatch(run.stderr, /\n\s+at /)
  })
}

// Counting up to the current version makes a new format fail here until it has a fixture of its own.
for (let version = 1; version <= FORMAT_VERSION; version++) {
  for (const [name, restore] of Object.entries(stores)) {
    t.test(`a store of format ${version}: ${name}`, name === 'redis' ? needsRedis : {}, async (t) => {
      const folder = fixtureFolder(version)
      await expectAllToWork(t, await restore(t, folder), readJson(folder, `${name}-clients.json`))
    })
  }
}

for (const [name, restore] of Object.entries(stores)) {
  t.test(`a store with choices, schedules and activity: ${name}`, name === 'redis' ? needsRedis : {}, async (t) => {
    const folder = fixtureFolder('1-schedules')
    const { writtenAt, token } = readJson(folder, `${name}-clients.json`)
    const env = await restore(t, folder)
    const advance = movableClock(t)
    advance(writtenAt + MINUTE - Date.now())
    const gateway = await startOnFixture(t, { ...env, WATCH_INTERVAL: '200' })
    await expectPlansToRun(t, gateway, movePlannersIn(gateway.cloud), token, advance)
  })
}

for (const [name, restore] of Object.entries(stores)) {
  t.test(`a store with history, notices and a phone: ${name}`, name === 'redis' ? needsRedis : {}, async (t) => {
    const folder = fixtureFolder('1-history')
    const held = readJson(folder, `${name}-clients.json`)
    const env = await restore(t, folder)
    movableClock(t)(held.writtenAt + 50 * MINUTE - Date.now())
    const gateway = await startOnFixture(t, { ...env, ...HOURLY })
    const home = moveRecordersIn(t, gateway)
    await expectPastToBeKept(t, gateway, home, await home.assistant({ project: 'default' }), held)
  })
}

for (const [name, restore] of Object.entries(stores)) {
  t.test(`a store with routines, runs, holds and a clock: ${name}`, name === 'redis' ? needsRedis : {}, async (t) => {
    const folder = fixtureFolder('1-routines')
    const held = readJson(folder, `${name}-clients.json`)
    const env = await restore(t, folder)
    const advance = movableClock(t)
    advance(held.writtenAt + MINUTE - Date.now())
    const gateway = await startOnFixture(t, { ...env, WATCH_INTERVAL: '200' })
    await expectRoutinesToRun(t, gateway, moveGardenersIn(gateway.cloud), held, advance)
  })
}
