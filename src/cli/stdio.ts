import { Console } from 'node:console'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { toJson } from '../base/control-characters.js'
import { SetupError } from '../base/errors.js'
import { parseJson } from '../base/json.js'
import { MAX_UNREAD_BYTES, SOCKET_DRAIN_MS } from '../base/limits.js'
import { openSocket } from '../transports/socket.js'
import { linesOf } from '../transports/stdio/lines.js'
import { stdioSettings } from './stdio/settings.js'
import { signIn } from './stdio/sign-in.js'

const flag = { type: 'boolean', default: false } as const

export async function stdio(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { demo: flag, 'read-only': flag, 'allow-unlock': flag } })
  const { stdin, stdout, stderr } = process
  // Send the console to standard error before the gateway is loaded. Any text on standard output would break the
  // protocol.
  globalThis.console = new Console(stderr)
  const { buildApp } = await import('../app.js')

  const settings = stdioSettings(temporaryFolder(), values.demo)
  const app = await buildApp(settings, { logStream: stderr })
  const credential = await signIn(app, { readOnly: values['read-only'], allowUnlock: values['allow-unlock'] })

  function exit(code: number): void {
    stdout.write('', () => process.exit(code))
  }
  const socket = await openSocket(
    app,
    await app.admission.admit(credential),
    { logger: app.log },
    {
      send: (message) => {
        if (stdout.writableLength <= MAX_UNREAD_BYTES) return void stdout.write(`${toJson(message)}\n`)
        app.log.error('the client does not read its answers')
        process.exit(1)
      },
      close: (ending) => {
        if (ending === 'reconnect') return exit(0)
        console.error('The cloud no longer accepts IOT_EMAIL: its password has changed, or the account is disabled.')
        exit(1)
      },
    },
  )
  // This error means that the client has gone. A command that it began is still sent in full.
  stdout.on('error', () => {
    socket.close()
    void socket.drain().then(() => process.exit(0))
  })
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) {
    process.once(signal, () => {
      app.streams.closeAll()
      setTimeout(() => process.exit(1), SOCKET_DRAIN_MS + 1000)
    })
  }
  app.log.info({ demo: settings.demo }, settings.demo ? 'ready, with a simulated home' : 'ready')

  for await (const line of linesOf(stdin)) if (line.trim()) socket.receive(() => parseJson(line))
  await socket.drain()
  exit(0)
}

/** A folder for a store that is deleted at exit. The current folder may be read-only, or may belong to a server. */
function temporaryFolder(): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'iot-cloud-mcp-stdio-'))
    process.once('exit', () => removeQuietly(folder))
    return folder
  } catch (cause) {
    throw new SetupError(`stdio needs a temporary folder: ${(cause as Error).message}. Set TMPDIR.`, { cause })
  }
}

function removeQuietly(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true })
  } catch {
    // Windows cannot delete open files. They are safe to leave, because their key is lost when the process ends.
  }
}
