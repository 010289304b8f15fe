import type { FastifyInstance } from 'fastify'
import { usualProject } from '../src/pages/site.js'
import { fieldsOf } from '../src/transports/rest/fields.js'
import { openApiDocument } from '../src/transports/rest/openapi.js'
import { restOperations } from '../src/transports/rest/operations.js'

export default async function apiDocsRoutes(fastify: FastifyInstance): Promise<void> {
  const { baseUrl, catalog, mcp, settings } = fastify

  fastify.get('/openapi.json', async () => openApiDocument(restOperations(catalog, settings), mcp.identity, baseUrl))

  fastify.get('/docs', (_request, reply) => {
    const operations = restOperations(catalog, settings).map((operation) => ({
      ...operation,
      takes: fieldsOf(operation.body ?? operation.query),
      gives: fieldsOf(operation.result),
    }))
    const project = usualProject(fastify)
    return reply.page(
      'docs',
      { operations, passwordLogin: settings.ENABLE_PASSWORD_LOGIN, askProject: !project },
      { project },
    )
  })
}
