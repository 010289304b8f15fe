// Loads the bundled packages with V8's compiled code from an earlier process, which Node 20 cannot do by itself.
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { Script } from 'node:vm'
import { BUNDLE, CODE_CACHE } from './paths.js'

type Loaders = Record<string, () => Promise<object>>
type Wrapper = (require: NodeJS.Require) => Loaders

/** V8 passes over a cache that was made under other flags. */
export const script = new Script(readFileSync(BUNDLE, 'utf8'), {
  filename: BUNDLE,
  cachedData: existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined,
})

export const loaders = (script.runInThisContext() as Wrapper)(createRequire(BUNDLE))
