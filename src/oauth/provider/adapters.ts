import Provider, { errors, type Adapter, type AdapterFactory, type ClientMetadata } from 'oidc-provider'
import type { AdapterPayload } from 'oidc-provider'
import { lifetimes } from '../lifetimes.js'
import { scopeText } from '../scopes.js'
import { keyName, SealedRecords } from '../../store/sealed-records.js'
import type { ProviderDependencies } from './dependencies.js'
import { chooseAuthMethod, narrowScope, tidyScope } from './token-request.js'

const CLIENT_KEYS_PERIOD_MS = 10 * 60_000

const nothing = async (): Promise<undefined> => undefined

/**
 * For the models that are not kept. Without a browser session every authorization asks for the password, and no
 * token depends on a cookie. Nothing is revoked by grant either: a token is worthless once its connection is gone.
 */
const keepsNothing: Adapter = {
  find: nothing,
  findByUid: nothing,
  findByUserCode: nothing,
  upsert: nothing,
  consume: nothing,
  destroy: nothing,
  revokeByGrantId: nothing,
}

/** How each of the provider's models maps to the gateway's own records. */
export function createAdapters(parts: ProviderDependencies): AdapterFactory {
  const adapters: Record<string, Partial<Adapter>> = {
    Client: clientAdapter(parts),
    Grant: grantAdapter(parts),
    RefreshToken: refreshTokenAdapter(parts),
    AuthorizationCode: codeAdapter(parts),
    // It stays until it expires, so that a second tap or the Back button still finds the login page.
    Interaction: { ...recordAdapter(new SealedRecords(parts, 'oauth:interaction')), destroy: nothing },
    ReplayDetection: replayAdapter(parts),
  }
  return (model) => ({ ...keepsNothing, ...adapters[model] })
}

function recordAdapter(records: SealedRecords<AdapterPayload>): Partial<Adapter> {
  return {
    find: (id) => records.get(id),
    upsert: (id, payload, ttl) => records.set(id, payload, Math.max(1, ttl ?? 0)),
    destroy: (id) => records.delete(id),
  }
}

function clientAdapter({ clients }: ProviderDependencies): Partial<Adapter> {
  return {
    upsert: (_id, metadata) => clients.register(metadata as ClientMetadata),
    async find(id) {
      const found = await clients.find(id)
      if (!found) return undefined
      tidyScope(Provider.ctx)
      // A registered scope would make the provider refuse a later request for more.
      const { scope, ...metadata } = found
      // It caches a client by its metadata, and would trust a key that the client has withdrawn until that changed.
      const period = metadata.jwks_uri && Math.floor(Date.now() / CLIENT_KEYS_PERIOD_MS)
      return { ...metadata, period, token_endpoint_auth_method: chooseAuthMethod(Provider.ctx, found) }
    },
  }
}

/** A grant is a view of the connection with the same id. */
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

/** `finishTokenResponse` notes the use of a token, once nothing else can fail. */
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

function codeAdapter(parts: ProviderDependencies): Partial<Adapter> {
  const codes = new SealedRecords<AdapterPayload>(parts, 'oauth:code')
  return {
    ...recordAdapter(codes),
    // Atomic, where the provider's own check would let two parallel requests through. RFC 6749 §4.1.2 asks to revoke.
    async consume(code) {
      if (await parts.store.create(keyName(parts, 'oauth:used-code', code), '1', lifetimes.authorizationCode)) return
      const grantId = (await codes.get(code))?.grantId
      if (grantId) await parts.connections.end(grantId)
      throw new errors.InvalidGrant('authorization code already used')
    },
  }
}

function replayAdapter(parts: ProviderDependencies): Partial<Adapter> {
  return {
    async upsert(id, _payload, ttl) {
      const unique = await parts.store.create(keyName(parts, 'oauth:used-assertion', id), '1', Math.max(1, ttl ?? 0))
      if (!unique) throw new errors.InvalidClientAuth('client assertion already used')
    },
  }
}
