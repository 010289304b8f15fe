import { request } from 'node:http'
import { pipeline } from 'node:stream'
import { serveOnLoopback } from '../support/loopback-server.js'

/** The suite cannot sign in. This adds a token and leaves all else alone, `Host` and `Origin` included. */
export function startTokenProxy(t, gateway, token: string) {
  const { hostname, port } = new URL(gateway.url)
  return serveOnLoopback(t, (incoming, outgoing) => {
    const headers = [...incoming.rawHeaders, 'Authorization', `Bearer ${token}`]
    const forwarded = request({ hostname, port, method: incoming.method, path: incoming.url, headers, agent: false })
    forwarded.on('response', (answer) => {
      outgoing.writeHead(answer.statusCode!, answer.rawHeaders).flushHeaders()
      pipeline(answer, outgoing, () => undefined)
    })
    forwarded.on('error', () => outgoing.destroy())
    outgoing.on('close', () => forwarded.destroy())
    incoming.pipe(forwarded)
  })
}
