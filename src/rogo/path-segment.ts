import { GatewayError } from '../base/errors.js'

const PLAIN_ID = /^[\w-]{1,256}$/
const MAX_ID_LENGTH = 256
const LONE_SURROGATE = /\p{Surrogate}/u

/**
 * Encodes an id for a cloud URL. Every id must pass through here. It refuses `.` and `..`, which would lead to another
 * route.
 */
export function pathSegment(id: string): string {
  if (PLAIN_ID.test(id)) return id
  if (id === '' || id === '.' || id === '..' || id.length > MAX_ID_LENGTH || LONE_SURROGATE.test(id)) {
    throw new GatewayError('invalid_arguments', 'That is not a valid id. Use a uuid from a list or search result.')
  }
  return encodeURIComponent(id)
}
