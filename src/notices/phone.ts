import { createHash, ECDH } from 'node:crypto'
import type { NoticeLanguage } from './texts/index.js'

export const MAX_PHONES = 5
const MAX_ENDPOINT_LENGTH = 2048
const PUBLIC_KEY_BYTES = 65
const AUTH_BYTES = 16

/** A browser's push subscription (RFC 8291). It is stored sealed, and never logged or shown. */
export interface Subscription {
  endpoint: string
  p256dh: string
  auth: string
}

export interface Phone extends Subscription {
  id: string
  /** Such as `iPhone`, so that the householder can tell their phones apart. */
  label?: string
  /** The language in which its notices are worded. */
  language: NoticeLanguage
  addedAt: number
}

export type SignUpProblem = 'bad_endpoint' | 'unknown_push_service' | 'bad_keys' | 'too_many_phones'

/** The page's script works out the same id, to mark "this phone" without being told any endpoint. */
export function phoneIdOf(endpoint: string): string {
  return createHash('sha256').update(endpoint).digest('hex').slice(0, 16)
}

export function isWellFormedEndpoint(endpoint: string): boolean {
  if (endpoint.length > MAX_ENDPOINT_LENGTH || !URL.canParse(endpoint)) return false
  const { protocol, username, password } = new URL(endpoint)
  return protocol === 'https:' && username === '' && password === ''
}

/** Gives the keys in unpadded base64url, or nothing if a message cannot be encrypted for them. */
export function checkedKeys({ p256dh, auth }: Subscription): Omit<Subscription, 'endpoint'> | undefined {
  const [publicKey, secret] = [Buffer.from(p256dh, 'base64url'), Buffer.from(auth, 'base64url')]
  if (publicKey.length !== PUBLIC_KEY_BYTES || secret.length !== AUTH_BYTES || !isOnCurve(publicKey)) return undefined
  return { p256dh: publicKey.toString('base64url'), auth: secret.toString('base64url') }
}

function isOnCurve(publicKey: Buffer): boolean {
  try {
    ECDH.convertKey(publicKey, 'prime256v1')
    return true
  } catch {
    return false
  }
}

/** The first that a `User-Agent` contains is the label. An Android phone also says "Linux", and an iPhone "Mac". */
const LABELS = ['iPhone', 'iPad', 'Android', 'Windows', 'Mac', 'Linux']

export function labelOf(userAgent = ''): string | undefined {
  return LABELS.find((label) => userAgent.includes(label))
}
