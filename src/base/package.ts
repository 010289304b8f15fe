import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const require = createRequire(import.meta.url)
const manifestPath = require.resolve('iot-cloud-mcp/package.json')

export const { name: packageName, version: packageVersion } = require(manifestPath) as { name: string; version: string }

/** A file that ships with the package, found alike from the source and from the build. */
export function packagePath(...segments: string[]): string {
  return join(dirname(manifestPath), ...segments)
}
