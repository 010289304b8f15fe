import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { chmodSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { connect, type Server, type Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

const NAME = 'gateway.sock'
/** The longest socket path on macOS, which has the lowest limit. The system would silently cut a longer path. */
const MAX_PATH_BYTES = 103
const isWindows = process.platform === 'win32'

const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException).code)

/**
 * The socket in `DATA_DIR` that shows whether a gateway is running there. A file with a process id would be wrong after
 * a crash, and in another container.
 */
export class GatewaySocket {
  constructor(private readonly dataDir: string) {}

  /** Returns false if the socket exists already, even if the gateway that made it has died. */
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

  /** Connects to the running gateway. Returns undefined if there is none. */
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
