import Fastify from 'fastify'
import { SetupError } from '../base/errors.js'

/** Converts `TRUST_PROXY` to Fastify's option `trustProxy`. */
export function trustedProxies(setting = 'false'): boolean | string {
  if (/^(true|false)$/i.test(setting)) return setting.toLowerCase() === 'true'
  // A number of hops is refused, because it cannot tell a proxy from a client that forges the header.
  if (!/^\d+$/.test(setting) && fastifyTakes(setting)) return setting
  throw new SetupError('TRUST_PROXY must be true, or a list of addresses and ranges such as 127.0.0.1,10.0.0.0/8.')
}

function fastifyTakes(trustProxy: string): boolean {
  try {
    Fastify({ trustProxy })
    return true
  } catch {
    return false
  }
}
