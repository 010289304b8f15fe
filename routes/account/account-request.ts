import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Caller } from '../../src/base/caller.js'
import type { CallResult } from '../../src/home/activity/call-results.js'

/** One request of a householder who is signed in. */
export interface AccountRequest {
  request: FastifyRequest
  reply: FastifyReply
  caller: Caller
  email: string
  formToken: string
}

export interface AccountPage {
  /** Where it lies below `/account`, for coming back to it after signing in. */
  pathOf: (request: FastifyRequest) => string
  show: (visit: AccountRequest, notice?: 'expired') => Promise<void>
}

export type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<void>

export interface AccountGuard {
  /** Shows the page, or does `act`. It asks for the password first, and lets no forged form through. */
  signedIn: (page: AccountPage, act?: (visit: AccountRequest) => Promise<void>) => Handler
  signOut: (visit: AccountRequest) => Promise<void>
}

/** One text of a form or a query. Empty if it is absent, or is there twice. */
export function field(fields: unknown, name: string): string {
  const value = (fields as Record<string, unknown> | undefined)?.[name]
  return typeof value === 'string' ? value : ''
}

/** The same line as a tool's write leaves, with ids and no names. */
export function audit(
  { request, caller }: AccountRequest,
  action: string,
  args: object,
  targets: Omit<CallResult, 'name'>[] = [],
): void {
  const who = { project: caller.project.id, user: caller.userId, client: caller.clientId }
  request.log.info({ audit: true, action, ...who, outcome: 'ok', args, targets }, 'write')
}
