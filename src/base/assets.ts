import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { SetupError } from './errors.js'
import { packagePath } from './package.js'

export interface Asset {
  text: string
  hash: string
}

/** Reads one of the browser files that scripts/build-browser.ts has built. */
export function readAsset(name: string): Asset {
  const path = packagePath('dist', 'assets', name)
  try {
    const text = readFileSync(path, 'utf8')
    return { text, hash: createHash('sha256').update(text).digest('hex').slice(0, 16) }
  } catch (cause) {
    throw new SetupError(`Cannot read ${path}. Run "npm run build:browser" to make it.`, { cause })
  }
}
