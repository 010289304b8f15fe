import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import Provider, { type KoaContextWithOIDC } from 'oidc-provider'
import type { SigningKey } from '../signing-keys.js'
import { mayRedirectError } from './authorization-request.js'
import { configure } from './configuration.js'
import type { ProviderDependencies } from './dependencies.js'
import { finishedLoginPage, keepResumeCookie, RESUME_PATH } from './resume.js'
import { finishTokenResponse, revokeAccessToken } from './token-request.js'

const FAILURE_EVENTS = [
  'server_error',
  'authorization.error',
  'grant.error',
  'registration_create.error',
  'revocation.error',
]

/** What the provider would have sent. Its headers are on the raw response. */
export interface Answer {
  status: number
  body?: unknown
  /** Why the request was refused, or could not be served. */
  failure?: unknown
  /** The request's parameters, as far as they were read. */
  params?: Record<string, unknown>
  clientId?: string
}

/** `oidc-provider` for one set of signing keys. It hands back its answers, so that Fastify sends them like any other. */
export class ProviderWithKeys {
  readonly provider: Provider
  readonly #answers = new WeakMap<IncomingMessage, Answer>()
  readonly #failures = new WeakMap<KoaContextWithOIDC, unknown>()
  readonly #callback: ReturnType<Provider['callback']>

  constructor(
    private readonly dependencies: ProviderDependencies,
    readonly keys: SigningKey[],
  ) {
    const provider = new Provider(dependencies.baseUrl, configure(dependencies, keys))
    // The provider's URLs and the Secure flag of its cookies must follow the base URL, whatever a request's headers
    // say.
    const { host, protocol, pathname } = new URL(dependencies.baseUrl)
    Object.defineProperties(provider.request, { host: { value: host }, protocol: { value: protocol.slice(0, -1) } })
    Object.assign(provider.context, { mountPath: pathname.replace(/\/$/, '') })

    const events: EventEmitter = provider
    for (const event of FAILURE_EVENTS) {
      events.on(event, (ctx: KoaContextWithOIDC, error: unknown) => this.#failures.set(ctx, error))
    }
    provider.use(async (ctx: KoaContextWithOIDC, next) => {
      const answer = await this.#run(ctx, next).catch((failure: unknown) => ({ status: 500, failure }))
      const oidc = ctx.oidc as KoaContextWithOIDC['oidc'] | undefined
      this.#answers.set(ctx.req, { ...answer, params: oidc?.params, clientId: oidc?.client?.clientId })
      ctx.respond = false
    })
    this.provider = provider
    this.#callback = provider.callback()
  }

  /** `url` is relative to the base URL. The request's body must be unread. */
  async answer(url: string, request: IncomingMessage, response: ServerResponse): Promise<Answer> {
    const received = request.url
    request.url = url
    await this.#callback(request, response)
    request.url = received
    return this.#answers.get(request) ?? { status: 500 }
  }

  async #run(ctx: KoaContextWithOIDC, next: () => Promise<unknown>): Promise<Answer> {
    await next()
    const failure = this.#failures.get(ctx)
    if (ctx.path === '/token' && !failure) await finishTokenResponse(this.dependencies, ctx)
    if (ctx.path === '/revoke' && failure && (await revokeAccessToken(this.dependencies, ctx, failure))) {
      ctx.remove('www-authenticate')
      return { status: 200 }
    }
    if (ctx.path === '/authorize' && failure && !(await mayRedirectError(this.dependencies.clients, ctx))) {
      ctx.remove('location')
      return { status: 400, failure }
    }
    if (ctx.path === RESUME_PATH) {
      keepResumeCookie(ctx)
      const loginPage = await finishedLoginPage(this.dependencies, ctx)
      if (loginPage) {
        ctx.remove('content-length')
        ctx.set('location', loginPage)
        return { status: 303 }
      }
    }
    return { status: ctx.status, body: ctx.body, failure }
  }
}
