import type { Kind } from '../../catalog/catalog.js'
import type { LogLevel } from '../../catalog/define.js'
import type { Invocation } from '../../catalog/pipeline.js'

export interface Notification {
  jsonrpc: '2.0'
  method: string
  params?: Record<string, unknown>
}

export type Notify = (notification: Notification) => void

export const LOG_LEVELS: readonly LogLevel[] = [
  'debug',
  'info',
  'notice',
  'warning',
  'error',
  'critical',
  'alert',
  'emergency',
]

export function listChanged(kind: Kind): Notification {
  return { jsonrpc: '2.0', method: `notifications/${kind}s/list_changed` }
}

export function resourceUpdated(uri: string): Notification {
  return { jsonrpc: '2.0', method: 'notifications/resources/updated', params: { uri } }
}

/** Builds a handler's `progress` and `log`. They send only what the client has asked for. */
export function reporters(
  notify: Notify,
  progressToken: unknown,
  minimum: unknown,
): Pick<Invocation, 'progress' | 'log'> {
  const threshold = LOG_LEVELS.indexOf(minimum as LogLevel)
  let last = -Infinity
  return {
    progress: (progress, total, message) => {
      // The protocol requires progress to grow with every notification.
      if (progressToken === undefined || progress <= last) return
      last = progress
      notify({ jsonrpc: '2.0', method: 'notifications/progress', params: { progressToken, progress, total, message } })
    },
    log: (level, data) => {
      if (threshold < 0 || LOG_LEVELS.indexOf(level) < threshold) return
      notify({ jsonrpc: '2.0', method: 'notifications/message', params: { level, data } })
    },
  }
}
