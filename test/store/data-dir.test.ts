import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { loadSettings } from '../../src/settings/load.js'
import { openStore, openStoreForCli } from '../../src/store/open-store.js'
import { gatewayEnv, SECRET_KEY, temporaryFolder } from '../support/gateway.js'
import { spawnGateway } from '../support/process.js'

const logger = { info() {}, error() {} }
const settingsIn = (DATA_DIR) => loadSettings({ env: { DATA_DIR, SECRET_KEY } })
const TAKEN = /Another gateway is running on this DATA_DIR/

t.test('a folder takes one gateway at a time, and exactly one of several after a crash', async (t) => {
  const env = await gatewayEnv(t, undefined)
  const open = () => openStore(settingsIn(env.DATA_DIR), logger)
  const first = await spawnGateway(t, env)
  await t.rejects(open(), TAKEN)
  first.child.kill('SIGSTOP')
  await t.rejects(open(), TAKEN, 'one that hangs still counts')
  await first.stop('SIGKILL')

  const outcomes = await Promise.all([open(), open(), open()].map((opening) => opening.catch((error) => error)))
  const [winner, ...others] = outcomes.sort((a, b) => Number(a instanceof Error) - Number(b instanceof Error))
  t.match(others, [{ message: TAKEN }, { message: TAKEN }])
  t.same(winner.warnings, [])
  await t.rejects(open(), TAKEN, 'the losers leave its socket alone')
  await winner.store.close()
  t.same(readdirSync(env.DATA_DIR).sort(), ['store.mdb', 'store.mdb-lock'], 'a stop leaves only files to back up')
})

t.test("a command shares the gateway's messages and counters, however long the folder's path", async (t) => {
  const settings = settingsIn(join(temporaryFolder(t), 'thư mục '.repeat(15)))
  const { store: gateway, warnings } = await openStore(settings, logger)
  const { store: command } = (await openStoreForCli(settings, logger))!
  t.teardown(() => command.close())
  t.same(warnings, [])
  await t.rejects(openStore(settings, logger), TAKEN)

  const heard: string[] = []
  await gateway.subscribe('news', (message) => heard.push(message))
  t.same([await command.publish('news', 'đèn\n'), await command.publish('other', ''), heard], [1, 0, ['đèn\n']])
  await gateway.increment('count', 60_000, 5)
  t.match(await command.increment('count', 60_000), { count: 6 })
  await command.delete('count')
  t.match(await gateway.increment('count', 60_000), { count: 1 })

  await gateway.close()
  t.equal(await command.publish('news', 'to nobody'), 0)
})
