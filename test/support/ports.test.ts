import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { promisify } from 'node:util'
import t from 'tap'
import { freePort } from './ports.js'
import { NODE_ARGS } from './process.js'

const manyPorts = () => Promise.all(Array.from({ length: 150 }, freePort))

t.test('ports that are not in use yet go to nobody else', async (t) => {
  const ours = await manyPorts()
  const script = `import { freePort } from '${import.meta.resolve('./ports.js')}'
    console.log(JSON.stringify(await Promise.all(Array.from({ length: 150 }, freePort))))`
  const { stdout } = await promisify(execFile)(process.execPath, [...NODE_ARGS, '--input-type=module', '-e', script])
  t.equal(new Set([...ours, ...JSON.parse(stdout)]).size, 300, 'neither this process nor another')
  t.ok(Math.max(...ours) < 32_768, 'nor does the system give them out')
})

t.test('a port that is in use is passed over', async (t) => {
  const port = await freePort()
  const server = createServer().listen(port, '127.0.0.1')
  t.teardown(() => server.close())
  await once(server, 'listening')
  t.notOk([...(await manyPorts()), ...(await manyPorts())].includes(port))
})
