import { isRecord } from '../../base/json.js'
import { MAX_BODY_BYTES } from '../../base/limits.js'

const CLIENT_ID = /^[!-~]{1,128}$/

export interface Envelope {
  clientId: string
  token?: string
  /** The request, which has not been checked against the limits yet. */
  message: unknown
}

/**
 * Reads who sent a request, so that even a request that breaks a limit can be answered. Returns undefined without a
 * `clientId`.
 */
export function readEnvelope(text: string): Envelope | undefined {
  if (text.length > 4 * MAX_BODY_BYTES) return undefined
  let request: unknown
  try {
    request = JSON.parse(text)
  } catch {
    return undefined
  }
  if (!isRecord(request)) return undefined
  const { clientId, token, ...message } = request
  if (typeof clientId !== 'string' || !CLIENT_ID.test(clientId)) return undefined
  return { clientId, token: typeof token === 'string' ? token : undefined, message }
}
