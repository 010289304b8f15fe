import { GatewayError } from '../../base/errors.js'
import { countThatFit } from './paging.js'

const MAX_QUOTED = 120
const LIST_TOKENS = 1500

export const EMPTY_HOME =
  'This account has no devices of its own. Devices that a family member has shared with it are not supported yet.'

/** A name that fits nothing. `Home` adds where the householder can give a device that name. */
export class NameNotFound extends GatewayError {
  constructor(message: string) {
    super('not_found', message)
  }
}

export function ambiguous(problem: string, choices: string[]): GatewayError {
  return new GatewayError('ambiguous', `${problem}: ${listed(choices)}. Ask the user which is meant.`)
}

export function invalid(problem: string): GatewayError {
  return new GatewayError('invalid_arguments', `Nothing was sent. ${problem}`)
}

/** Puts a sentence before the message of any `GatewayError` that the work throws. */
export function withPreface<Result>(sentence: string, work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown) => {
    if (!(error instanceof GatewayError)) throw error
    const { code, message, cause, retryAfterSeconds } = error
    throw new GatewayError(code, `${sentence} ${message}`, { cause, retryAfterSeconds })
  })
}

/** Untrusted text inside a sentence: quoted, on one line, and of bounded length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text)
}

/** Lists things in a sentence, and counts those for which there is no space. */
export function listed(things: readonly string[], separator = ', '): string {
  const shown = countThatFit(things, LIST_TOKENS)
  const rest = things.length > shown ? [`and ${things.length - shown} more`] : []
  return [...things.slice(0, shown), ...rest].join(separator) || 'none'
}

/** An unknown id and another user's id get this same error, so nobody can learn which ids exist. */
export function notFound(kind: 'device' | 'location' | 'group', uuid: string): never {
  const message = `The ${kind} ${quote(uuid)} was not found. Call list_${kind}s or search for the user's own uuids.`
  throw new GatewayError('not_found', message)
}
