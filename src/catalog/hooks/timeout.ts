import { GatewayError } from '../../base/errors.js'
import type { Hooks } from '../define.js'
import { writes } from './access.js'

/** Gives up on a handler that takes too long, and tells it so through its signal. */
export function timeout(defaultMs: number): Hooks {
  return {
    interceptors: [
      ({ item, abort }, next) =>
        new Promise((resolve, reject) => {
          const limitMs = item.timeoutMs ?? defaultMs
          const timer = setTimeout(() => {
            const advice = writes(item) ? 'It may have happened: read the state before you repeat it.' : 'Try again.'
            const error = new GatewayError('timeout', `${item.name} did not finish in ${limitMs / 1000} s. ${advice}`)
            reject(error)
            abort(error)
          }, limitMs)
          next()
            .then(resolve, reject)
            .finally(() => clearTimeout(timer))
        }),
    ],
  }
}
