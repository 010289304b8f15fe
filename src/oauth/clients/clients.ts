import { randomBytes } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import type { FastifyBaseLogger } from 'fastify'
import { LRUCache } from 'lru-cache'
import { errors, type ClientMetadata } from 'oidc-provider'
import { GatewayError } from '../../base/errors.js'
import type { FetchDocument } from '../../base/gateway-options.js'
import { lifetimes } from '../lifetimes.js'
import { reasonOf } from '../error-reason.js'
import { SealedRecords, type Storage } from '../../store/sealed-records.js'
import { builtInDocuments } from './built-in.js'
import { isDocumentUrl, readDocument } from './document.js'
import { downloadJson } from './download.js'
import { normaliseMetadata, type Json } from './metadata.js'

const FRESH_MS = 5 * 60_000
const RETRY_MS = 30_000
/** `localhost:3000/callback` is a valid URL whose scheme is `localhost`, but whoever typed it meant a host and a port. */
const HOST_WITHOUT_SCHEME = /^(localhost:|[^:/]+:\d+([/?]|$))/i

interface ClientRecord {
  metadata: ClientMetadata
  /** True once a user has signed in through this client. */
  used: boolean
}

export interface ClientCredentials {
  clientId: string
  clientSecret: string
}

export interface ClientDependencies {
  storage: Storage
  log: FastifyBaseLogger
  /** Unset when fetching is switched off. */
  fetchDocument?: FetchDocument
  validate(metadata: ClientMetadata): Promise<unknown>
}

/** The clients that registered, and those known by a client ID metadata document. */
export class Clients {
  readonly #records: SealedRecords<ClientRecord>
  readonly #keySets: SealedRecords<Json>
  /** Each downloaded document, or the reason why its download failed. */
  readonly #downloads = new LRUCache<string, Promise<ClientMetadata | string>>({ max: 500, ttl: FRESH_MS })

  constructor(private readonly dependencies: ClientDependencies) {
    this.#records = new SealedRecords(dependencies.storage, 'oauth:client')
    this.#keySets = new SealedRecords(dependencies.storage, 'oauth:client-keys')
  }

  register(metadata: ClientMetadata): Promise<void> {
    return this.#records.set(metadata.client_id, { metadata, used: false }, lifetimes.unusedRegistration)
  }

  /**
   * Registers an app that cannot register itself. Some apps need a secret and some take none, so the client may do
   * either.
   */
  async registerByHand(name: string, redirectUri: string): Promise<ClientCredentials> {
    if (HOST_WITHOUT_SCHEME.test(redirectUri)) {
      throw new errors.InvalidClientMetadata('the redirect URL must start with http://, https:// or an app’s scheme')
    }
    const clientId = randomBytes(16).toString('hex')
    const clientSecret = randomBytes(32).toString('hex')
    const metadata: ClientMetadata = {
      ...normaliseMetadata({ client_name: name, redirect_uris: [redirectUri] }),
      client_id: clientId,
      client_secret: clientSecret,
      client_secret_expires_at: 0,
      token_endpoint_auth_method: 'client_secret_basic',
      token_endpoint_auth_methods_supported: ['client_secret_basic', 'none'],
    }
    await this.dependencies.validate(metadata)
    await this.register(metadata)
    return { clientId, clientSecret }
  }

  /** Makes a client's registration permanent after its first use, because assistants never register a second time. */
  async keep(clientId: string): Promise<void> {
    await this.#records.update(clientId, (record) => record && { ...record, used: true })
  }

  /** Whether a user has signed in through the client, or the client is one of the built-in assistants. */
  async isKnownOrUsed(clientId: string): Promise<boolean> {
    if (builtInDocuments.some((document) => document.client_id === clientId)) return true
    return (await this.#records.get(clientId))?.used ?? false
  }

  async find(clientId: string): Promise<ClientMetadata | undefined> {
    const record = await this.#records.get(clientId)
    if (!isDocumentUrl(clientId)) return record?.metadata

    const live = await this.#liveDocument(clientId)
    if (typeof live !== 'string') {
      await this.#saveCopy(live, record)
      return live
    }
    if (record) return record.metadata
    const builtIn = builtInDocuments.find((document) => document.client_id === clientId)
    if (builtIn) return readDocument(clientId, builtIn)
    throw new errors.InvalidClient("the client's metadata document could not be used", live)
  }

  /** A client's public keys: fresh, or else the last good copy. */
  async keySet(url: string): Promise<Json> {
    let keySet: Json
    try {
      keySet = await this.#download(url)
      if (!Array.isArray(keySet.keys)) throw new Error('it is not a key set')
    } catch (cause) {
      this.dependencies.log.warn({ document: url, reason: reasonOf(cause) }, "could not fetch a client's keys")
      const copy = await this.#keySets.get(url)
      if (copy) return copy
      if (!this.dependencies.fetchDocument) throw cause
      throw new GatewayError('timeout', "The client's public keys could not be fetched. Try again.", { cause })
    }
    await this.#keySets.set(url, keySet, lifetimes.clientKeys)
    return keySet
  }

  #liveDocument(url: string): Promise<ClientMetadata | string> {
    const cached = this.#downloads.get(url)
    if (cached) return cached
    const download = this.#downloadDocument(url).catch((error: unknown) => {
      const reason = reasonOf(error)
      if (this.dependencies.fetchDocument)
        this.dependencies.log.warn({ document: url, reason }, 'could not use a client document')
      this.#downloads.set(url, Promise.resolve(reason), { ttl: RETRY_MS })
      return reason
    })
    this.#downloads.set(url, download)
    return download
  }

  async #downloadDocument(url: string): Promise<ClientMetadata> {
    // The stored copy has been through JSON. This one must too, so that the two can be compared.
    const metadata = JSON.parse(JSON.stringify(readDocument(url, await this.#download(url)))) as ClientMetadata
    await this.dependencies.validate(metadata)
    return metadata
  }

  async #download(url: string): Promise<Json> {
    if (!this.dependencies.fetchDocument) throw new Error('ENABLE_CLIENT_DOCUMENT_FETCH is false')
    return downloadJson(this.dependencies.fetchDocument, url)
  }

  async #saveCopy(metadata: ClientMetadata, record?: ClientRecord): Promise<void> {
    const id = metadata.client_id
    if (!record) await this.#records.create(id, { metadata, used: false }, lifetimes.unusedDocument)
    else if (record.used && !isDeepStrictEqual(record.metadata, metadata)) {
      // A copy that another replica has saved meanwhile may be newer than this one.
      const isUnchanged = (stored?: ClientRecord): boolean => isDeepStrictEqual(stored, record)
      await this.#records.update(id, (stored) => (isUnchanged(stored) ? { metadata, used: true } : stored))
    }
  }
}
