import { parseArgs } from 'node:util'
import { createLogger } from '../base/logger.js'
import { SigningKeys } from '../oauth/signing-keys.js'
import { loadSettings } from '../settings/load.js'
import { openStore } from '../store/open-store.js'

/** Adds a signing key to the store that the settings name. Running replicas take it up by themselves. */
export async function rotateSigningKey(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { demo: { type: 'boolean' } } })
  const settings = loadSettings({ env: process.env, envFile: '.env', demo: values.demo })
  const storage = await openStore(settings, createLogger('error', process.stderr))
  try {
    const keys = new SigningKeys(storage, settings.ACCESS_TOKEN_TTL)
    const { kid, signsFrom } = await keys.rotate()
    console.log(`The key ${kid} signs access tokens from ${signsFrom.toISOString()}.`)
    console.log('Tokens signed before then work until they expire, and nobody is signed out.')
  } finally {
    await storage.store.close()
  }
}
