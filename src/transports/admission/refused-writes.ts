import { asGatewayError } from '../../base/errors.js'
import { checkArguments } from '../../catalog/arguments/validate.js'
import type { Catalog } from '../../catalog/catalog.js'
import { writes } from '../../catalog/hooks/access.js'
import type { Invocation } from '../../catalog/pipeline.js'
import type { AccessClaims } from '../../oauth/bearer.js'
import { toolCallIn, type ToolCall } from './scopes.js'
import { LocalCounter } from './local-counter.js'

export const MAX_LINES_PER_MINUTE = 60
const MAX_ARGS_LENGTH = 2048

/** Writes the audit lines for writes that were refused before the pipeline. The pipeline logs all other writes. */
export class RefusedWrites {
  /** Counts lines for each connection, so that one assistant's flood does not hide what another one tried. */
  readonly #lines = new LocalCounter(60_000)

  constructor(private readonly catalog: Catalog) {}

  record(sender: AccessClaims, messages: unknown[], refusal: unknown, logger: Invocation['logger']): void {
    const who = { project: sender.projectId, user: sender.userId, client: sender.clientId }
    const outcome = asGatewayError(refusal).code
    for (const message of messages) {
      const call = toolCallIn(this.catalog, message)
      if (!call || !writes(call.tool)) continue
      const count = this.#lines.add(sender.connectionId)
      if (count <= MAX_LINES_PER_MINUTE) {
        const args = checkedArguments(call)
        logger.info({ tool: call.tool.name, ...who, outcome, ms: 0, audit: true, args, targets: [] }, 'write')
      } else if (count === MAX_LINES_PER_MINUTE + 1) {
        logger.warn(who, 'for up to a minute, more refused writes of this connection are not logged')
      }
    }
  }
}

/** The arguments, normalised as the pipeline does it. They are empty if they are not valid, and cut if they are long. */
function checkedArguments({ tool, given }: ToolCall): object {
  try {
    const args = checkArguments(tool, given)
    const text = JSON.stringify(args)
    return text.length > MAX_ARGS_LENGTH ? { truncated: text.slice(0, MAX_ARGS_LENGTH) } : args
  } catch {
    return {}
  }
}
