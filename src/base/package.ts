import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const require = createRequire(import.meta.url)
const manifestPath = require.resolve('iot-cloud-mcp/package.json')

export const { name: packageName, version: packageVersion } = require(manifestPath) as { name: string; version: string }

/** The path of a file in this package. The path is the same whether the source or the build is running. */
export function packagePath(...segments: string[]): string {
  return join(dirname(manifestPath), ...segments)
}
