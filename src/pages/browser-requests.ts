import type { FastifyReply, FastifyRequest } from 'fastify'
import { newBrowserId } from './account-sessions.js'

/**
 * Whether a person's browser sent this form. A browser is redirected after a refusal too, so that Back and Reload do
 * not send the form again. A program gets the refusal's status at once.
 */
export function isNavigation({ headers }: FastifyRequest): boolean {
  // Browsers send the first header only to https and localhost.
  return headers['sec-fetch-mode'] === 'navigate' || headers['upgrade-insecure-requests'] === '1'
}

/** Whether the browser says that another site made it send this form. */
export function isFromAnotherSite({ headers, server }: FastifyRequest): boolean {
  const site = headers['sec-fetch-site']
  if (site) return site !== 'same-origin'
  return headers.origin !== undefined && headers.origin !== new URL(server.baseUrl).origin
}

/** A cookie that holds a browser's random id. */
export class BrowserCookie {
  readonly #name: string
  readonly #options

  constructor(baseUrl: string, name: string) {
    const secure = baseUrl.startsWith('https:')
    // With this prefix, a site on a sibling host name cannot plant the cookie.
    this.#name = secure ? `__Host-${name}` : name
    this.#options = { path: '/', httpOnly: true, sameSite: 'lax', secure } as const
  }

  /** Empty if the browser has none. */
  read(request: FastifyRequest): string {
    return request.cookies[this.#name] ?? ''
  }

  /** The browser's id, which it is given now if it has none. */
  ensure(reply: FastifyReply): string {
    return this.read(reply.request) || this.write(reply, newBrowserId())
  }

  write(reply: FastifyReply, browserId: string, maxAge?: number): string {
    reply.request.cookies[this.#name] = browserId
    reply.setCookie(this.#name, browserId, { ...this.#options, maxAge })
    return browserId
  }

  clear(reply: FastifyReply): void {
    reply.clearCookie(this.#name, this.#options)
  }
}
