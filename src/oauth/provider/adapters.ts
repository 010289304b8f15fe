import Provider, { errors, type Adapter, type AdapterFactory, type ClientMetadata } from 'oidc-provider'
import type { AdapterPayload } from 'oidc-provider'
import { lifetimes } from '../lifetimes.js'
import { scopeText } from '../scopes.js'
import { keyName, SealedRecords } from '../../store/sealed-records.js'
import type { ProviderDependencies } from './dependencies.js'
import { chooseAuthMethod, narrowScope, normaliseScope } from './token-request.js'

const CLIENT_KEYS_PERIOD_MS = 10 * 60_000

const nothing = async (): Promise<undefined> => undefined

/**
 * The adapter for the provider's models that the gateway does not store. With no stored browser session, every
 * authorization asks for the password, and no token depends on a cookie. Tokens need no revoking by grant either,
 * because a token stops working once its connection is gone.
 */
const storesNothing: Adapter = {
  find: nothing,
  findByUid: nothing,
  findByUserCode: nothing,
  upsert: nothing,
  consume: nothing,
  destroy: nothing,
  revokeByGrantId: nothing,
}

/** How each of the provider's models maps to the gateway's own records. */
export function createAdapters(dependencies: ProviderDependencies): AdapterFactory {
  const adapters: Record<string, Partial<Adapter>> = {
    Client: clientAdapter(dependencies),
    Grant: grantAdapter(dependencies),
    RefreshToken: refreshTokenAdapter(dependencies),
    AuthorizationCode: codeAdapter(dependencies),
    Interaction: recordAdapter(new SealedRecords(dependencies, 'oauth:interaction')),
    ReplayDetection: replayAdapter(dependencies),
  }
  return (model) => ({ ...storesNothing, ...adapters[model] })
}

/** A record stays until it expires, so that a second tap or the Back button still finds a finished login's page. */
function recordAdapter(records: SealedRecords<AdapterPayload>): Partial<Adapter> {
  return {
    find: (id) => records.get(id),
    upsert: (id, payload, ttl) => records.set(id, payload, Math.max(1, ttl ?? 0)),
  }
}

function clientAdapter({ clients }: ProviderDependencies): Partial<Adapter> {
  return {
    upsert: (_id, metadata) => clients.register(metadata as ClientMetadata),
    async find(id) {
      const found = await clients.find(id)
      if (!found) return undefined
      normaliseScope(Provider.ctx)
      // A registered scope would make the provider refuse a later request for more.
      const { scope, ...metadata } = found
      // The provider caches a client until its metadata changes. `period` changes it every few minutes, so that a key
      // which the client has withdrawn stops being trusted.
      const period = metadata.jwks_uri && Math.floor(Date.now() / CLIENT_KEYS_PERIOD_MS)
      return { ...metadata, period, token_endpoint_auth_method: chooseAuthMethod(Provider.ctx, found) }
    },
  }
}

/** The provider's grant is not stored. It is built from the connection that has the same id. */
function grantAdapter({ connections }: ProviderDependencies): Partial<Adapter> {
  return {
    destroy: (id) => connections.end(id),
    async find(id) {
      const connection = await connections.find(id)
      if (!connection) return undefined
      const { userId, clientId, resource, scopes, openid } = connection
      const granted = { resources: { [resource]: scopeText(scopes) }, openid: { scope: scopeText(scopes, openid) } }
      return { jti: id, accountId: userId, clientId, ...granted }
    },
  }
}

/** This adapter does not mark a token as used. `finishTokenResponse` does, once nothing else can fail. */
function refreshTokenAdapter({ refreshTokens }: ProviderDependencies): Partial<Adapter> {
  return {
    upsert: (serial, { grantId = '' }, ttl = 0) => refreshTokens.add({ connectionId: grantId, serial }, ttl),
    async find(token) {
      const found = await refreshTokens.find(token)
      if (!found) return undefined
      const { id, userId, clientId, resource, scopes, openid, createdAt } = found.connection
      narrowScope(Provider.ctx, found.connection)
      return {
        jti: found.serial,
        consumed: found.spent,
        grantId: id,
        accountId: userId,
        clientId,
        resource,
        scope: scopeText(scopes, openid),
        authTime: Math.floor(createdAt / 1000),
      }
    },
  }
}

function codeAdapter(dependencies: ProviderDependencies): Partial<Adapter> {
  const codes = new SealedRecords<AdapterPayload>(dependencies, 'oauth:code')
  return {
    ...recordAdapter(codes),
    // This check is atomic, while the provider's own would let two parallel requests through. RFC 6749 §4.1.2 asks to
    // revoke the grant of a code that is used twice.
    async consume(code) {
      if (
        await dependencies.store.create(
          keyName(dependencies, 'oauth:used-code', code),
          '1',
          lifetimes.authorizationCode,
        )
      )
        return
      const grantId = (await codes.get(code))?.grantId
      if (grantId) await dependencies.connections.end(grantId)
      throw new errors.InvalidGrant('authorization code already used')
    },
  }
}

function replayAdapter(dependencies: ProviderDependencies): Partial<Adapter> {
  return {
    async upsert(id, _payload, ttl) {
      const unique = await dependencies.store.create(
        keyName(dependencies, 'oauth:used-assertion', id),
        '1',
        Math.max(1, ttl ?? 0),
      )
      if (!unique) throw new errors.InvalidClientAuth('client assertion already used')
    },
  }
}
