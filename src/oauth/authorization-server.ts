import type { IncomingMessage, ServerResponse } from 'node:http'
import type { FastifyBaseLogger } from 'fastify'
import type { FetchDocument } from '../base/gateway-options.js'
import { Clients } from './clients/clients.js'
import { findPendingLogin, type PendingLogin } from './pending-login.js'
import type { ProviderDependencies } from './provider/dependencies.js'
import { ProviderWithKeys, type Answer } from './provider/provider.js'
import { RefreshTokens } from './refresh-tokens.js'
import { Resources } from './resource.js'

export interface AuthorizationServerDependencies extends Omit<
  ProviderDependencies,
  'clients' | 'refreshTokens' | 'resources'
> {
  log: FastifyBaseLogger
  /** Unset when fetching is switched off. */
  fetchDocument?: FetchDocument
}

/** The OAuth 2.1 server of all projects. */
export class AuthorizationServer {
  readonly resources: Resources
  readonly clients: Clients
  readonly #dependencies: ProviderDependencies
  #current: ProviderWithKeys

  constructor({ log, fetchDocument, ...dependencies }: AuthorizationServerDependencies) {
    this.resources = new Resources(dependencies.baseUrl, dependencies.projects)
    this.clients = new Clients({
      storage: dependencies,
      log,
      fetchDocument,
      validate: (metadata) => this.#current.provider.Client.validate(metadata),
    })
    const refreshTokens = new RefreshTokens(dependencies, dependencies.connections)
    this.#dependencies = { ...dependencies, clients: this.clients, refreshTokens, resources: this.resources }
    this.#current = new ProviderWithKeys(this.#dependencies, dependencies.signingKeys.published)
  }

  answer(url: string, request: IncomingMessage, response: ServerResponse): Promise<Answer> {
    // The provider takes its keys once, so a rotation needs a new one. All its state is in the store.
    const keys = this.#dependencies.signingKeys.published
    const kids = (set: typeof keys): string => set.map(({ jwk }) => jwk.kid).join()
    if (kids(keys) !== kids(this.#current.keys)) this.#current = new ProviderWithKeys(this.#dependencies, keys)
    return this.#current.answer(url, request, response)
  }

  pendingLogin(uid: string, request: IncomingMessage, response: ServerResponse): Promise<PendingLogin> {
    return findPendingLogin(this.#dependencies, this.#current.provider, { uid, request, response })
  }
}
