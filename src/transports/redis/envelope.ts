import { isRecord } from '../../base/json.js'
import { MAX_BODY_BYTES } from '../../base/limits.js'

const CLIENT_ID = /^[!-~]{1,128}$/

export interface Envelope {
  clientId: string
  token?: string
  /** The request, not yet held to the limits. */
  message: unknown
}

/** Whom to answer, also for a request that breaks a limit. Nothing if it does not say. */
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
