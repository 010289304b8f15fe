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
  /** Asked for every message. Rejects once the connection has ended, or the user is over the rate limit. */
  admit: (message: unknown) => Promise<Caller>
}

interface Running {
  id: unknown
  method?: string
  controller: AbortController
  departure: Abort
}

/** Answers the messages of one long-lived stream, in either protocol generation, side by side. */
export class Dispatcher {
  readonly #running = new Set<Running>()
  readonly #answers = new InFlight()
  #accepting = true

  constructor(
    private readonly services: Services,
    private readonly conversation: Conversation,
    private readonly send: (message: object) => void,
  ) {}

  /** Takes one message or a batch. What `read` throws is answered as an error. */
  receive(read: () => unknown, sender: Sender): void {
    this.#answers.add(this.#answerBody(read, sender))
  }

  /** Takes no more messages, and waits for the answers that are due. */
  async drain(limitMs?: number): Promise<void> {
    this.#accepting = false
    for (const { method, controller } of this.#running) if (method === LISTEN) controller.abort()
    await this.#answers.settled(limitMs)
  }

  /** For a client that has gone. Its commands are still sent whole, and all else stops. */
  abandon(): void {
    this.#accepting = false
    for (const running of this.#running) leave(running)
  }

  /** For a client whose access has ended. */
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
      // Before any limit, so that a client can always take its own work back.
      if (method === 'notifications/cancelled' && this.#cancel(params.requestId)) return undefined
      const refusal = this.#refusal()
      if (refusal) throw this.services.admission.refuse(sender.credential, [message], refusal, sender.logger)
      this.#running.add(Object.assign(running, { id, method }))
      return await this.#answers.unlessCutShort(this.#run(message, sender, running))
    } catch (error) {
      if (running.controller.signal.aborted) return undefined
      // A call that was cut short is still running.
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
    // Of two with one id, either might be a command that is still wanted.
    if (matches.length === 1) matches[0]?.controller.abort()
    return matches.length > 0
  }
}

/** Nobody waits for it any more. A listener has nothing else to do. */
function leave({ method, controller, departure }: Running): void {
  departure.abort()
  if (method === LISTEN) controller.abort()
}

function tooManyInFlight(): GatewayError {
  const message = `At most ${MAX_IN_FLIGHT} requests may be in flight on one stream. Wait for an answer first.`
  return new GatewayError('rate_limited', message, { retryAfterSeconds: 1 })
}
