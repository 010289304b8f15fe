// A port may stand unused for seconds before its server starts, and the system could give it to another test meanwhile.
// So ports come from below the system's own range, and each process has a block, which it holds by its first port.
import { once } from 'node:events'
import { createServer, type Server } from 'node:net'

const FIRST_PORT = 20_000
const BLOCK_SIZE = 200
const BLOCKS = 60

let block: Promise<number> | undefined
let turn = 0

async function listenOn(port: number): Promise<Server | undefined> {
  const server = createServer().listen(port, '127.0.0.1')
  return once(server, 'listening').then(
    () => server,
    () => undefined,
  )
}

async function holdBlock(): Promise<number> {
  for (let index = 0; index < BLOCKS; index++) {
    const first = FIRST_PORT + index * BLOCK_SIZE
    const holder = await listenOn(first)
    holder?.unref()
    if (holder) return first
  }
  throw new Error(`All ${BLOCKS} blocks of ports from ${FIRST_PORT} are taken`)
}

export async function freePort(): Promise<number> {
  const first = await (block ??= holdBlock())
  for (let tries = 0; tries < BLOCK_SIZE; tries++) {
    const port = first + (turn++ % BLOCK_SIZE)
    const server = await listenOn(port)
    if (!server) continue
    await once(server.close(), 'close')
    return port
  }
  throw new Error(`No port is free from ${first} to ${first + BLOCK_SIZE - 1}`)
}
