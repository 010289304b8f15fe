// Starts a gateway, so that V8 compiles what a start needs of the bundled packages, and keeps that code.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildApp } from '../../src/app.js'
import { loadSettings } from '../../src/settings/load.js'
import { script } from './load-bundle.js'
import { CODE_CACHE } from './paths.js'

const DATA_DIR = mkdtempSync(join(tmpdir(), 'iot-cloud-mcp-'))
try {
  const app = await buildApp(loadSettings({ env: { DATA_DIR }, demo: true }))
  await app.close()
  writeFileSync(CODE_CACHE, script.createCachedData())
} finally {
  rmSync(DATA_DIR, { recursive: true })
}
