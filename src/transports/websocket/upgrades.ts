import { EventEmitter } from 'node:events'
import type { IncomingMessage, Server } from 'node:http'
import type { Duplex } from 'node:stream'
import { Server as TlsServer } from 'node:tls'

/**
 * Emits the WebSocket upgrades for one path, and serves other requests normally. Node gives an upgrade listener every
 * request that has an Upgrade header, without its body. Java's HTTP client and `curl --http2` send that header with
 * each POST.
 */
export function upgradesOf(server: Server, path: string): EventEmitter {
  const upgrades = new EventEmitter()
  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const isOurs =
      request.method === 'GET' &&
      request.headers.upgrade?.toLowerCase() === 'websocket' &&
      request.url?.split('?')[0]?.replace(/\/$/, '') === path
    if (isOurs && upgrades.emit('upgrade', request, socket, head)) return
    // If there is another listener, it belongs to an embedding app and handles this request.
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
