import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'

/** Serves on a free loopback port until the test ends, and gives the origin. */
export async function serveOnLoopback(t, listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${(server.address() as { port: number }).port}`
}
