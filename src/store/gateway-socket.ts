import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { chmodSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { connect, type Server, type Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

const NAME = 'gateway.sock'
/** The lowest limit, which is macOS's. A longer path would be cut short in silence. */
const MAX_PATH_BYTES = 103
const isWindows = process.platform === 'win32'

const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException).code)

/** The socket in `DATA_DIR` on which its gateway listens. Unlike a process id, it holds across containers and crashes. */
export class GatewaySocket {
  constructor(private readonly dataDir: string) {}

  /** False if the socket is taken, be it by a gateway that has died. */
  async listen(server: Server): Promise<boolean> {
    try {
      await this.#withPath((path) => once(server.listen(path), 'listening'))
    } catch (error) {
      if (codeOf(error) === 'EADDRINUSE') return false
      throw error
    }
    if (!isWindows) chmodSync(join(this.dataDir, NAME), 0o600)
    return true
  }

  /** Undefined when no gateway runs. */
  async connect(): Promise<Socket | undefined> {
    try {
      return await this.#withPath(async (path) => {
        const socket = connect(path)
        await once(socket, 'connect')
        return socket
      })
    } catch (error) {
      if (['ENOENT', 'ECONNREFUSED', 'ENOTSOCK'].includes(codeOf(error))) return undefined
      throw error
    }
  }

  async isAnswered(): Promise<boolean> {
    const socket = await this.connect()
    socket?.destroy()
    return socket !== undefined
  }

  remove(): void {
    rmSync(join(this.dataDir, NAME), { force: true })
  }

  async #withPath<Result>(use: (path: string) => Promise<Result>): Promise<Result> {
    if (isWindows) {
      const folder = createHash('sha256').update(realpathSync.native(this.dataDir)).digest('hex')
      return use(`\\\\.\\pipe\\iot-cloud-mcp-${folder}`)
    }
    const path = resolve(this.dataDir, NAME)
    if (Buffer.byteLength(path) <= MAX_PATH_BYTES) return use(path)
    const shortcut = mkdtempSync(join(tmpdir(), 'iot-'))
    try {
      symlinkSync(resolve(this.dataDir), join(shortcut, 'data'))
      return await use(join(shortcut, 'data', NAME))
    } finally {
      rmSync(shortcut, { recursive: true })
    }
  }
}
