import { EventEmitter } from 'node:events'
import type { IncomingMessage, Server } from 'node:http'
import type { Duplex } from 'node:stream'
import { Server as TlsServer } from 'node:tls'

/**
 * The WebSocket upgrades for one path. Once anything listens for upgrades, Node hands it every request with an Upgrade
 * header and drops that request's body. Java's HTTP client and `curl --http2` send one with each POST.
 */
export function upgradesOf(server: Server, path: string): EventEmitter {
  const upgrades = new EventEmitter()
  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const isOurs =
      request.method === 'GET' &&
      request.headers.upgrade?.toLowerCase() === 'websocket' &&
      request.url?.split('?')[0]?.replace(/\/$/, '') === path
    if (isOurs && upgrades.emit('upgrade', request, socket, head)) return
    // Any other listener is an embedding app's, and answers for the rest.
    if (server.listenerCount('upgrade') === 1) serveWithoutUpgrade(server, request, socket, head)
  })
  return upgrades
}

function serveWithoutUpgrade(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request
  const lines = [`${method} ${url} HTTP/${httpVersion}`]
  for (let index = 0; index < rawHeaders.length; index += 2) {
    if (rawHeaders[index]?.toLowerCase() !== 'upgrade') lines.push(`${rawHeaders[index]}: ${rawHeaders[index + 1]}`)
  }
  socket.unshift(Buffer.concat([Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1'), head]))
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket)
}
