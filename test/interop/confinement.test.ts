import t from 'tap'
import { serveOnLoopback } from './support/loopback-server.js'
import { runProgram } from './support/programs.js'

t.test('a program under test cannot connect to a host that is not on the list', async (t) => {
  let requests = 0
  const origin = await serveOnLoopback(t, (_request, response) => {
    requests++
    response.writeHead(404).end()
  })
  const probe = (url) => runProgram(t, 'conformance', ['server', '--url', url, '--scenario', 'ping'])

  // Another spelling of this test's own server, so nothing leaves the machine even if the guard is broken.
  await probe(origin.replace('127.0.0.1', '[::ffff:127.0.0.1]')).exited
  t.equal(requests, 0)

  await probe(origin).exited
  t.ok(requests > 0, 'the same server is reached by its listed address')
})
