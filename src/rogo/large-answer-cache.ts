import { LRUCache } from 'lru-cache'
import { Turns } from '../base/turns.js'
import { interpret } from './interpret-response.js'
import type { Answer, CloudRequest, RawResponse } from './request.js'

/** About sixty devices. A shorter answer is parsed too quickly to be worth its memory. */
const LARGE_BYTES = 64 * 1024
const KEPT_BYTES = 8 * 1024 * 1024
const KEPT_MS = 30_000

/**
 * Spares a large home's lists from being parsed and decoded at every call. It saves no request: an earlier answer is
 * used only after the cloud has sent the very same bytes again.
 */
export class LargeAnswerCache {
  readonly #byPath = new LRUCache<string, { body: Buffer; answer: Answer }>({
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ body }) => body.length,
    ttl: KEPT_MS,
    ttlAutopurge: true,
  })

  answerTo({ kind, path }: CloudRequest, { status, body, retryAfter }: RawResponse): Answer {
    const isLarge = kind === 'read' && status === 200 && body.length >= LARGE_BYTES
    const earlier = isLarge ? this.#byPath.get(path) : undefined
    if (earlier?.body.equals(body)) return earlier.answer
    const answer = interpret(kind, status, body.toString(), retryAfter)
    if (!isLarge) return answer
    answer.large = { turns: new Turns() }
    this.#byPath.set(path, { body, answer })
    return answer
  }
}
