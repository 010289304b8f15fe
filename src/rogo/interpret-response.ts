import type { Answer, CloudRequest, Outcome } from './request.js'

const MAX_RETRY_AFTER_SECONDS = 3600
/** What web frameworks and API gateways say about a route that does not exist. */
const UNKNOWN_ROUTE = /Cannot (GET|POST|PATCH|DELETE) \/|\broute\b/i

/** Turns an HTTP answer into an outcome. It relies on the status, because Rogo does not document its error bodies. */
export function interpret(kind: CloudRequest['kind'], status: number, rawText: string, retryAfter?: string): Answer {
  // Trimming also drops a byte order mark.
  const text = rawText.trim()
  if (status >= 200 && status < 300) return parse(kind, text)
  const outcome = failureOf(kind, status, text)
  const temporary = outcome === 'rate_limited' || outcome === 'server_error'
  return {
    outcome,
    status,
    plainText: isPlainText(text),
    retryAfterSeconds: temporary ? secondsToWait(retryAfter) : undefined,
  }
}

function parse(kind: CloudRequest['kind'], text: string): Answer {
  if (text === '') return { outcome: 'ok' }
  try {
    return { outcome: 'ok', body: JSON.parse(text) }
  } catch {
    // Rogo documents no body for a command, so a plain "OK" counts as success. The parser's error is dropped, because
    // it quotes the body.
    return { outcome: kind === 'write' && !/^[<{[]/.test(text) ? 'ok' : 'malformed' }
  }
}

function failureOf(kind: CloudRequest['kind'], status: number, text: string): Outcome {
  if (status === 429) return 'rate_limited'
  if (status >= 500 || status === 408) return 'server_error'
  // A missing route or a proxy's page says nothing about the user, the key or the record.
  if (status < 400 || status === 405 || (status === 404 && (isPlainText(text) || UNKNOWN_ROUTE.test(text))))
    return 'wrong_address'
  if (text.startsWith('<')) return 'malformed'
  if (kind === 'sign-in') return 'refused'
  if (status === 401 || status === 403) return 'key_rejected'
  return status === 404 ? 'not_found' : 'refused'
}

function isPlainText(text: string): boolean {
  return text !== '' && !/^[{[]/.test(text)
}

/** `Retry-After` is a number of seconds or a date (RFC 9110, 10.2.3). */
function secondsToWait(header: string | undefined): number | undefined {
  if (!header) return undefined
  const seconds = Number.isNaN(Number(header)) ? (Date.parse(header) - Date.now()) / 1000 : Number(header)
  return seconds > 0 ? Math.min(Math.ceil(seconds), MAX_RETRY_AFTER_SECONDS) : undefined
}
