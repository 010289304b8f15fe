import type { IncomingMessage, ServerResponse } from 'node:http'
import type { FastifyBaseLogger } from 'fastify'
import { errors, type InteractionResults } from 'oidc-provider'
import type { FetchDocument } from '../base/gateway-options.js'
import type { Project } from '../base/project.js'
import { Clients } from './clients/clients.js'
import { redirectHostOf } from './clients/metadata.js'
import type { ConnectionDetails } from './connection.js'
import type { ProviderDependencies } from './provider/dependencies.js'
import { ProviderWithKeys, type Answer } from './provider/provider.js'
import { RefreshTokens } from './refresh-tokens.js'
import { Resources } from './resource.js'
import { chooseScopes, names } from './scopes.js'

export interface AuthorizationServerDependencies extends Omit<
  ProviderDependencies,
  'clients' | 'refreshTokens' | 'resources'
> {
  log: FastifyBaseLogger
  /** Unset when fetching is switched off. */
  fetchDocument?: FetchDocument
}

type Requested = Pick<ConnectionDetails, 'clientId' | 'resource' | 'scopes' | 'openid'>
type Consent = Pick<ConnectionDetails, 'userId' | 'cloudRefreshToken' | 'readOnly' | 'allowUnlock'>

/** An authorization request that waits for the user. Each decision gives the URL to send the browser to. */
export interface PendingLogin {
  /** Unset when the user must name it. */
  project?: Project
  clientName: string
  redirectHost: string
  scopes: readonly string[]
  allow(project: Project, consent: Consent): Promise<string>
  deny(): Promise<string>
}

/** The OAuth 2.1 server of all projects. */
export class AuthorizationServer {
  readonly resources: Resources
  readonly clients: Clients
  readonly #parts: ProviderDependencies
  #current: ProviderWithKeys

  constructor({ log, fetchDocument, ...parts }: AuthorizationServerDependencies) {
    this.resources = new Resources(parts.baseUrl, parts.projects)
    this.clients = new Clients({
      storage: parts,
      log,
      fetchDocument,
      validate: (metadata) => this.#current.provider.Client.validate(metadata),
    })
    const refreshTokens = new RefreshTokens(parts, parts.connections)
    this.#parts = { ...parts, clients: this.clients, refreshTokens, resources: this.resources }
    this.#current = new ProviderWithKeys(this.#parts, parts.signingKeys.published)
  }

  answer(url: string, request: IncomingMessage, response: ServerResponse): Promise<Answer> {
    // The provider takes its keys once, so a rotation needs a new one. All its state is in the store.
    const keys = this.#parts.signingKeys.published
    const kids = (set: typeof keys): string => set.map(({ jwk }) => jwk.kid).join()
    if (kids(keys) !== kids(this.#current.keys)) this.#current = new ProviderWithKeys(this.#parts, keys)
    return this.#current.answer(url, request, response)
  }

  /** Throws `SessionNotFound` unless this browser began the request, and it is still open. */
  async pendingLogin(uid: string, request: IncomingMessage, response: ServerResponse): Promise<PendingLogin> {
    const { clients, connections, projects } = this.#parts
    const { provider } = this.#current
    const interaction = await provider.interactionDetails(request, response)
    if (interaction.uid !== uid) throw new errors.SessionNotFound('the cookie belongs to another login page')

    const params = interaction.params as Record<'client_id' | 'redirect_uri' | 'resource' | 'scope', string>
    const resource = this.resources.parse(params.resource)
    const client = await clients.find(params.client_id)
    if (!resource || !client) throw new errors.SessionNotFound('the project or the client is gone')

    const redirectHost = redirectHostOf(params.redirect_uri)
    const shown = { clientName: client.client_name ?? redirectHost, redirectHost }
    const requested: Requested = {
      clientId: params.client_id,
      resource: resource.url,
      scopes: chooseScopes(params.scope),
      openid: names(params.scope, 'openid'),
    }
    const finish = (result: InteractionResults): Promise<string> =>
      provider.interactionResult(request, response, result)
    return {
      ...shown,
      scopes: requested.scopes,
      project: resource.project ?? projects.only(),
      async allow(project, consent) {
        const { id } = await connections.open(project, { ...requested, ...shown, ...consent })
        return finish({ login: { accountId: consent.userId, remember: false }, consent: { grantId: id } })
      },
      deny: () => finish({ error: 'access_denied', error_description: 'the user declined' }),
    }
  }
}
