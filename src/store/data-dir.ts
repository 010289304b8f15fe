import { statSync } from 'node:fs'
import { join } from 'node:path'
import { SetupError } from '../base/errors.js'

export const storeFile = (dataDir: string): string => join(dataDir, 'store.mdb')

/**
 * Whether the folder holds a store. It throws if the folder cannot be read, so that it is not taken for an empty one.
 */
export function holdsStore(dataDir: string): boolean {
  try {
    return statSync(storeFile(dataDir), { throwIfNoEntry: false }) !== undefined
  } catch (cause) {
    throw new SetupError(`DATA_DIR cannot be read: ${(cause as Error).message}. Run this as the gateway's user.`)
  }
}
