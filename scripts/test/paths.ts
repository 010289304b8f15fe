import { join } from 'node:path'
import { packagePath } from '../../src/base/package.js'

export const BUILD = packagePath('.tap', 'build')
/** Above the compiled code, so Node looks here before it looks at what is installed. */
export const PACKAGES = packagePath('.tap', 'node_modules')
export const BUNDLE = join(PACKAGES, 'bundle.cjs')
export const CODE_CACHE = join(PACKAGES, 'bundle.cache')

export const compiledPath = (source: string): string => join(BUILD, source.replace(/ts$/, 'js'))
