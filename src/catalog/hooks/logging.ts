import { asGatewayError, type GatewayError } from '../../base/errors.js'
import { loggedArguments } from '../../base/logged-arguments.js'
import type { Metrics } from '../../base/metrics.js'
import type { Call, Hooks, Item } from '../define.js'
import { writes } from './access.js'

/** One log line and one measurement for each call. For a write, that line is the audit record. */
export function logging(metrics: Metrics): Hooks {
  function record({ item, args, context, startedAt }: Call, error?: GatewayError): void {
    const ms = performance.now() - startedAt
    const outcome = error?.code ?? 'ok'
    metrics.calls.observe({ name: item.name, outcome }, ms / 1000)

    const { caller, home, logger } = context
    const line = {
      [item.kind]: item.name,
      project: caller.project.id,
      user: caller.userId,
      client: caller.clientId,
      outcome,
      ms: Math.round(ms),
      err: error?.cause,
    }
    const level = outcome === 'internal' ? 'error' : 'info'
    if (!writes(item)) return logger[level](line, 'read')
    logger[level]({ ...line, audit: true, args: loggedArguments(args), targets: home.callResults }, 'write')
  }

  return {
    interceptors: [
      async (call, next) => {
        const result = await next()
        record(call)
        return result
      },
    ],
    // Failures are logged in an error mapper, because a call that validation or a guard refuses never reaches an
    // interceptor.
    errorMappers: [(error, call) => void record(call, asGatewayError(error))],
  }
}

/** Tells the operator, once for each item, that a client still uses something deprecated. */
export function deprecationNotice(): Hooks {
  const reported = new WeakSet<Item>()
  return {
    interceptors: [
      ({ item, context }, next) => {
        if (item.deprecated && !reported.has(item)) {
          reported.add(item)
          context.logger.warn({ [item.kind]: item.name, ...item.deprecated }, `a deprecated ${item.kind} was used`)
        }
        return next()
      },
    ],
  }
}
