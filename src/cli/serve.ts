import { parseArgs } from 'node:util'
import { setFlagsFromString } from 'node:v8'
import type { FastifyInstance } from 'fastify'
import { demoLogin } from '../demo/accounts.js'
import { SetupError } from '../base/errors.js'
import { REJECTED_KEY_ADVICE } from '../projects/open-cloud.js'
import { loadSettings, usesRedis } from '../settings/load.js'

/** The stages of a shutdown. They end within 10 s, because Docker and similar tools then kill the process. */
const DRAIN_MS = 7000
const HANG_UP_MS = 8000
const EXIT_MS = 9000

export async function serve(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { demo: { type: 'boolean' } } })
  const settings = loadSettings({ env: process.env, envFile: '.env', demo: values.demo })
  // On a large machine V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=20')
  // The app is loaded after the settings are checked, so that a bad setting is reported at once.
  const { buildApp } = await import('../app.js')
  const app = await buildApp(settings)
  try {
    await app.listen({ port: settings.PORT, host: settings.HOST })
  } catch (cause) {
    await app.close()
    throw new SetupError(`Cannot listen: ${(cause as Error).message}. Choose another PORT or HOST.`, { cause })
  }
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => void shutDown(app))
  // A service manager sends SIGHUP to reload. Without a handler, that would stop a gateway that has no projects file.
  if (!process.stdin.isTTY) process.on('SIGHUP', () => undefined)

  for (const warning of settings.warnings) app.log.warn(warning)
  const store = usesRedis(settings) ? 'redis' : 'embedded'
  app.log.info(
    { url: `${app.baseUrl}/mcp`, store, projects: app.projects.aliases.length, demo: settings.demo },
    'ready',
  )
  if (settings.demo) console.log(demoBanner(app))
  void warnOfRejectedKeys(app)
}

/**
 * Checks the project keys one by one, in the background. It stops if the cloud is down, which says nothing about a key.
 */
async function warnOfRejectedKeys({ projects, cloud, log }: FastifyInstance): Promise<void> {
  for (const { id, apiKey } of projects.all) {
    try {
      const isAccepted = await cloud.project(apiKey).acceptsKey()
      if (!isAccepted) log.warn({ project: id }, `The cloud rejects this project's key. ${REJECTED_KEY_ADVICE}`)
    } catch (error) {
      return log.warn(`The project keys could not be checked. ${(error as Error).message}`)
    }
  }
}

/** The text names Inspector's version. On Node 20, npx would otherwise choose 0.15, which has no `--server-url`. */
function demoBanner({ baseUrl, projects }: FastifyInstance): string {
  const url = `${baseUrl}/mcp/${projects.aliases[0]}`
  return `
  Demo mode: a simulated home, and no real cloud.

  Try it      ${baseUrl}
  MCP URL     ${url}
  Login       ${demoLogin.email}
  Password    ${demoLogin.password}
  Inspector   npx @modelcontextprotocol/inspector@2 --transport http --server-url ${url}
`
}

async function shutDown(app: FastifyInstance): Promise<void> {
  app.log.info('shutting down')
  // A keep-alive connection stays open after its last answer, and would hold up the close.
  setInterval(() => app.server.closeIdleConnections(), 50).unref()
  // Closing the cloud's client ends the calls that still wait for it. Their clients learn that a command may have
  // happened.
  setTimeout(() => void app.cloud.close(), DRAIN_MS).unref()
  setTimeout(() => app.server.closeAllConnections(), HANG_UP_MS).unref()
  setTimeout(() => process.exit(1), EXIT_MS).unref()
  await app.close()
  process.exit(0)
}
