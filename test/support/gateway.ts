import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildApp } from '../../src/app.js'
import { demoProjects } from '../../src/demo/accounts.js'
import { startDemoCloud } from '../../src/demo/cloud.js'
import { packagePath } from '../../src/base/package.js'
import { loadSettings } from '../../src/settings/load.js'
import { freePort } from './ports.js'

// `npm test` builds first. A single test file in a fresh clone would find no panel.
if (!existsSync(packagePath('dist', 'assets', 'panel.html'))) await import('../../scripts/build-browser.js')

export const SECRET_KEY = 'a-secret-key-for-tests-only-0123456789'

export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'iot-cloud-mcp-'))
  t.teardown(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

export async function startCloud(t, options = {}) {
  const cloud = await startDemoCloud({ applyDelayMs: 20, ...options })
  t.teardown(() => cloud.close())
  return cloud
}

/** The settings of a gateway in front of `cloud`, with the projects `demo` and `other`. No cloud means demo mode. */
export async function gatewayEnv(t, cloud, env = {}) {
  const folder = temporaryFolder(t)
  const port = await freePort()
  const PROJECTS_FILE = join(folder, 'projects.json')
  writeFileSync(PROJECTS_FILE, JSON.stringify(demoProjects))
  return {
    PORT: `${port}`,
    HOST: '127.0.0.1',
    BASE_URL: `http://127.0.0.1:${port}`,
    DATA_DIR: join(folder, 'data'),
    SECRET_KEY,
    ENABLE_PASSWORD_LOGIN: 'true',
    ENABLE_CLIENT_DOCUMENT_FETCH: 'false',
    ALLOW_KEY_IN_URL: 'true',
    RATE_LIMIT_MAX: '100000',
    LOG_LEVEL: 'debug',
    ...(cloud && { IOT_API_BASE_URL: cloud.url, PROJECTS_FILE }),
    ...env,
  }
}

/**
 * A listening gateway in this process. For a second replica, pass the first one's `cloud`, and its BASE_URL and
 * Redis in `env`. `url` is where this replica listens.
 */
export async function startGateway(t, { env = {}, cloud = undefined as any, options = {} as any, demo = false } = {}) {
  if (!demo) cloud ??= await startCloud(t)
  const fullEnv = await gatewayEnv(t, cloud, env)
  const logs: any[] = []
  const logStream = { write: (line) => void logs.push(JSON.parse(line)) }
  const app = await buildApp(loadSettings({ env: fullEnv }), { ...options, logStream })
  t.teardown(async () => {
    const closed = app.close()
    app.server.closeAllConnections()
    await closed
  })
  await app.listen({ port: Number(fullEnv.PORT), host: '127.0.0.1' })
  const url = `http://127.0.0.1:${fullEnv.PORT}${options.prefix ?? ''}`
  return { url, app, cloud: cloud ?? app.demoCloud, logs, env: fullEnv }
}
