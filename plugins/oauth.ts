import fp from 'fastify-plugin'
import { AuthorizationServer } from '../src/oauth/authorization-server.js'
import { fetchFromPublicHost } from '../src/oauth/clients/download.js'

declare module 'fastify' {
  interface FastifyInstance {
    oauth: AuthorizationServer
  }
}

export default fp(
  async (fastify) => {
    const { baseUrl, bearer, cloud, connections, keyring, log, projects, settings, signingKeys, store } = fastify
    const parts = { baseUrl, bearer, cloud, connections, keyring, log, projects, settings, signingKeys, store }
    const { fetchDocument = fetchFromPublicHost } = fastify.gatewayOptions
    const fetching = settings.ENABLE_CLIENT_DOCUMENT_FETCH ? { fetchDocument } : {}
    fastify.decorate('oauth', new AuthorizationServer({ ...parts, ...fetching }))
  },
  { name: 'oauth', dependencies: ['bearer'] },
)
