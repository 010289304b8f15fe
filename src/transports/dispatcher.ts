import { classifyInboundRequest } from '@modelcontextprotocol/server'
import { Abort } from '../base/abort.js'
import type { Caller } from '../base/caller.js'
import type { Invocation } from '../catalog/pipeline.js'
import { GatewayError } from '../base/errors.js'
import { isRecord } from '../base/json.js'
import { MAX_IN_FLIGHT } from '../base/limits.js'
import type { Credential } from './admission/admission.js'
import type { Conversation } from './mcp/conversation.js'
import { LISTEN, messagesOf, readMessage } from './mcp/message.js'
import { RpcError, errorResponse } from './mcp/rpc-error.js'
import { InFlight, shuttingDown } from './in-flight.js'
import { answerModern } from './modern-request.js'
import { refusalOf } from './refusal.js'
import type { Services } from './services.js'

/** Who sent a message. */
export interface Sender extends Pick<Invocation, 'logger' | 'headers' | 'traceparent' | 'requestId'> {
  credential: Credential
  /** Checks each message. It rejects if the connection has ended, or if the user is over the rate limit. */
  admit: (message: unknown) => Promise<Caller>
}

interface Running {
  id: unknown
  method?: string
  controller: AbortController
  departure: Abort
}

/** Answers the messages of one long-lived stream concurrently, in any protocol revision. */
export class Dispatcher {
  readonly #running = new Set<Running>()
  readonly #answers = new InFlight()
  #accepting = true

  constructor(
    private readonly services: Services,
    private readonly conversation: Conversation,
    private readonly send: (message: object) => void,
  ) {}

  /** Takes one message or a batch. If `read` throws, the client gets that error as the answer. */
  receive(read: () => unknown, sender: Sender): void {
    this.#answers.add(this.#answerBody(read, sender))
  }

  /** Takes no more messages, and waits until the open ones are answered. */
  async drain(limitMs?: number): Promise<void> {
    this.#accepting = false
    for (const { method, controller } of this.#running) if (method === LISTEN) controller.abort()
    await this.#answers.settled(limitMs)
  }

  /** Call this when the client has gone. Its commands are still sent in full, and its other calls stop. */
  abandon(): void {
    this.#accepting = false
    for (const running of this.#running) leave(running)
  }

  /** Call this when the client's access has ended. All of its calls stop. */
  cancelAll(): void {
    this.#accepting = false
    for (const { controller } of this.#running) controller.abort()
  }

  async #answerBody(read: () => unknown, sender: Sender): Promise<void> {
    try {
      const body = read()
      const answers = await Promise.all(messagesOf(body).map((message) => this.#answer(message, sender)))
      const responses = answers.filter((answer) => answer !== undefined)
      if (responses[0]) this.send(Array.isArray(body) ? responses : responses[0])
    } catch (error) {
      this.send(errorResponse(undefined, error))
    }
  }

  async #answer(message: unknown, sender: Sender): Promise<object | undefined> {
    const running: Running = { id: undefined, controller: new AbortController(), departure: new Abort() }
    try {
      const { id, method, params } = readMessage(message)
      // A cancellation is handled before any limit is checked, so that a client can always cancel its own calls.
      if (method === 'notifications/cancelled' && this.#cancel(params.requestId)) return undefined
      const refusal = this.#refusal()
      if (refusal) throw this.services.admission.refuse(sender.credential, [message], refusal, sender.logger)
      this.#running.add(Object.assign(running, { id, method }))
      return await this.#answers.unlessCutShort(this.#run(message, sender, running))
    } catch (error) {
      if (running.controller.signal.aborted) return undefined
      // A call that a shutdown interrupted is still running, so tell it that nobody waits.
      leave(running)
      return refusalOf(message, error, sender.logger)
    } finally {
      this.#running.delete(running)
    }
  }

  #refusal(): GatewayError | undefined {
    if (!this.#accepting) return shuttingDown()
    return this.#running.size >= MAX_IN_FLIGHT ? tooManyInFlight() : undefined
  }

  async #run(
    message: unknown,
    { credential, admit, ...trace }: Sender,
    { controller, departure }: Running,
  ): Promise<object | undefined> {
    const { services, conversation, send } = this
    const caller = await admit(message)
    const exchange = { ...trace, caller, signal: controller.signal, departure, notify: send }
    const isRequest = isRecord(message) && 'id' in message && 'method' in message
    const route = isRequest ? classifyInboundRequest({ httpMethod: 'POST', body: message }) : undefined
    if (route?.kind === 'reject') throw new RpcError(route.code, route.message, route.data)
    if (route?.kind === 'modern') return answerModern(services, route.message, { ...exchange, credential })
    return services.mcp.classic.handle(message, { ...exchange, conversation })
  }

  #cancel(requestId: unknown): boolean {
    const matches = [...this.#running].filter(({ id }) => id !== undefined && id === requestId)
    // If two calls have this id, cancel neither. One of them may be a command that the client still wants.
    if (matches.length === 1) matches[0]?.controller.abort()
    return matches.length > 0
  }
}

/**
 * Tells a call that nobody waits for its answer. A `subscriptions/listen` call then has no purpose, and is cancelled.
 */
function leave({ method, controller, departure }: Running): void {
  departure.abort()
  if (method === LISTEN) controller.abort()
}

function tooManyInFlight(): GatewayError {
  const message = `At most ${MAX_IN_FLIGHT} requests may be in flight on one stream. Wait for an answer first.`
  return new GatewayError('rate_limited', message, { retryAfterSeconds: 1 })
}
