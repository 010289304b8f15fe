import { fetch } from 'undici'
import { now } from '../../base/clock.js'
import { SECOND } from '../../base/time-words.js'
import type { Subscription } from '../phone.js'
import type { PushHosts } from './push-hosts.js'
import type { VapidKeys } from './vapid-keys.js'

export const PUSH_TIMEOUT_MS = 10 * SECOND
/** VAPID wants an https or mailto address of the sender. A gateway on plain http has none, and is only a trial. */
const TRIAL_CONTACT = 'mailto:operator@example.com'

/** What the service worker is given. It holds no address, so a tap can open only the gateway's own page. */
export interface PushMessage {
  id: string
  at: number
  title: string
  body: string
}

export interface PushAnswer {
  /** `gone` means that the phone has left the service. `retry` is a failure that may pass. */
  outcome: 'sent' | 'gone' | 'refused' | 'retry'
  /** For the log: a status or an error's code. It never holds the endpoint. */
  reason: string
  retryAfterMs?: number
}

/** Hands one message to one push service (RFC 8030). */
export class PushClient {
  readonly #contact: string

  constructor(
    private readonly keys: VapidKeys,
    private readonly hosts: PushHosts,
    baseUrl: string,
  ) {
    this.#contact = baseUrl.startsWith('https:') ? baseUrl : TRIAL_CONTACT
  }

  /** The service may keep the message for a phone that is switched off, until `expiresAt`. */
  async push({ endpoint, p256dh, auth }: Subscription, message: PushMessage, expiresAt: number): Promise<PushAnswer> {
    // The operator may have shortened the list since this phone signed up.
    if (!this.hosts.allows(endpoint)) return { outcome: 'refused', reason: 'not in PUSH_HOSTS' }

    // Loaded on demand: many gateways never push.
    const { generateRequestDetails } = await import('web-push')
    const { headers, body } = generateRequestDetails({ endpoint, keys: { p256dh, auth } }, JSON.stringify(message), {
      vapidDetails: { subject: this.#contact, ...(await this.keys.read()) },
      TTL: Math.max(1, Math.ceil((expiresAt - now()) / SECOND)),
      urgency: 'high',
    })
    // `web-push` could send the request too, but it has no overall timeout, and reads an answer of any size.
    try {
      const signal = AbortSignal.timeout(PUSH_TIMEOUT_MS)
      const response = await fetch(endpoint, { method: 'POST', headers, body, signal, redirect: 'manual' })
      void response.body?.cancel().catch(() => undefined)
      const retryAfterMs = waitAskedBy(response.headers.get('retry-after'))
      return { outcome: outcomeOf(response.status), reason: `HTTP ${response.status}`, retryAfterMs }
    } catch (error) {
      const { name, cause } = error as Error & { cause?: { code?: string } }
      return { outcome: 'retry', reason: cause?.code ?? name }
    }
  }
}

function outcomeOf(status: number): PushAnswer['outcome'] {
  if (status >= 200 && status < 300) return 'sent'
  if (status === 404 || status === 410) return 'gone'
  // Microsoft's service answers 406 where others answer 429.
  return status >= 500 || [406, 408, 429].includes(status) ? 'retry' : 'refused'
}

/** `Retry-After` is a number of seconds, or a date. */
function waitAskedBy(header: string | null): number | undefined {
  if (header === null) return undefined
  const waitMs = /^\d+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - now()
  return Number.isNaN(waitMs) ? undefined : waitMs
}
