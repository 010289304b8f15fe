import { randomBytes } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { SetupError } from '../base/errors.js'
import { readTextFile } from './text-file.js'

const pathIn = (dataDir: string): string => join(dataDir, 'secret-key')

/** The secret in the data folder, or undefined if no gateway has generated one there. */
export function existingSecret(dataDir: string): string | undefined {
  return existsSync(pathIn(dataDir)) ? generatedSecret(dataDir) : undefined
}

/** The secret in the data folder. This generates it if it does not exist yet. */
export function generatedSecret(dataDir: string): string {
  const path = pathIn(dataDir)
  if (!existsSync(path)) {
    // Two processes may start at once. Each writes a complete file and links it into place, and only one link succeeds.
    const draft = `${path}.${randomBytes(6).toString('hex')}`
    try {
      mkdirSync(dataDir, { recursive: true, mode: 0o700 })
      writeFileSync(draft, randomBytes(32).toString('base64url'), { mode: 0o600, flush: true })
      linkSync(draft, path)
    } catch (cause) {
      if (!existsSync(path)) throw new SetupError(`DATA_DIR cannot be written: ${(cause as Error).message}`, { cause })
    }
    rmSync(draft, { force: true })
  }
  return readTextFile(path).trim()
}
