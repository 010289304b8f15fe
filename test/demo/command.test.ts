import { spawn } from 'node:child_process'
import { once } from 'node:events'
import t from 'tap'
import { demoCloud } from '../../src/cli/demo-cloud.js'
import { DEMO_PASSWORD } from '../../src/demo/accounts.js'
import { crowdMember } from '../../src/demo/load-test-homes.js'
import { openClient, sharedCloud } from '../rogo/setup.js'
import { eventually } from '../support/eventually.js'
import { COMMAND } from '../support/process.js'

t.test('demo-cloud prints settings that work, and stops on SIGTERM', async (t) => {
  const args = ['demo-cloud', '--port', '0', '--devices', '25', '--users', '3']
  const child = spawn(process.execPath, [...COMMAND, ...args])
  t.teardown(() => child.kill('SIGKILL'))
  let output = ''
  child.stdout.on('data', (chunk) => (output += chunk))
  const settings = /IOT_API_BASE_URL=(\S+)\s+IOT_API_KEY=(\S+)\s/
  const [, url, key] = await eventually('the settings', () => settings.exec(output), 90_000)

  const project = openClient(t, url).client.project(key)
  const large = await project.login('large@example.com', DEMO_PASSWORD)
  t.equal((await project.devices(large.userId)).length, 25)
  t.ok(await project.deviceState(crowdMember(2).deviceUuid))
  child.kill('SIGTERM')
  t.strictSame(await once(child, 'exit'), [0, null])
})

t.test('a bad flag or a taken port is named', async (t) => {
  const { port } = new URL((await sharedCloud(t)).url)
  await t.rejects(demoCloud(['--port', '70000']), { name: 'SetupError', message: /--port must be .* 65535/ })
  await t.rejects(demoCloud(['--latency', 'slow']), { name: 'SetupError', message: /--latency/ })
  await t.rejects(demoCloud(['--colour']), { code: 'ERR_PARSE_ARGS_UNKNOWN_OPTION', message: /--colour/ })
  await t.rejects(demoCloud(['--port', port]), { name: 'SetupError', message: /EADDRINUSE.*another --port/ })
})
