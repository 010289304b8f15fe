import { GatewayError } from '../../base/errors.js'
import type { CallContext } from '../call-context.js'
import { NameNotFound } from '../answers/error-messages.js'

/** If a name is not found, this adds the address of the page on which the householder can give a device that name. */
export function withChoicesUrl<Result>({ choicesUrl }: CallContext, work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown) => {
    if (!(error instanceof NameNotFound) || !choicesUrl) throw error
    throw new GatewayError(error.code, `${error.message} The user can give devices other names at ${choicesUrl}`)
  })
}
