import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Caller } from '../../src/base/caller.js'
import type { CallResult } from '../../src/home/activity/call-results.js'
import type { AccountFrame } from '../../src/pages/account-frame.js'
import { typedIn } from '../../src/pages/form-fields.js'
import type { FormOutcome } from '../../src/pages/form-outcomes.js'
import type { Language } from '../../src/pages/language.js'

export { field, wasChanged } from '../../src/pages/form-fields.js'
export type { FormOutcome }

/** One request of a householder who is signed in. */
export interface AccountRequest {
  request: FastifyRequest
  reply: FastifyReply
  caller: Caller
  language: Language
  frame: AccountFrame
  /** What came of the form that led to this page. */
  outcome?: FormOutcome
}

export interface AccountPage {
  /** Its path below `/account`. A form returns there, and so does signing in. */
  pathOf: (request: FastifyRequest) => string
  show: (visit: AccountRequest) => Promise<void>
}

export type FormAction = (visit: AccountRequest) => Promise<FormOutcome>
export type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<void>

export interface AccountGuard {
  /** Shows the page, or carries out its form. It asks for the password first, and lets no forged form through. */
  signedIn: (page: AccountPage, act?: FormAction) => Handler
  signOutOtherBrowsers: (visit: AccountRequest) => Promise<void>
}

export function done(text: string): FormOutcome {
  return { banner: { tone: 'good', text } }
}

/** The form was carried out, and there is something to watch out for. */
export function warned(text: string): FormOutcome {
  return { banner: { tone: 'warning', text } }
}

/** The form was not carried out. With `visit`, the page gets back what was typed. */
export function refused(status: number, text: string, visit?: AccountRequest): FormOutcome {
  return { status, banner: { tone: 'danger', text }, typed: visit && typedIn(visit.request.body) }
}

/** Logs the same audit line as a tool's write does, with ids and no names. */
export function audit(
  { request, caller }: AccountRequest,
  action: string,
  args: object,
  targets: Omit<CallResult, 'name'>[] = [],
): void {
  const who = { project: caller.project.id, user: caller.userId, client: caller.clientId }
  request.log.info({ audit: true, action, ...who, outcome: 'ok', args, targets }, 'write')
}
