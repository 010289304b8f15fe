import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import jsonBodies from '../plugins/json-bodies.js'
import { invocationOf } from '../src/transports/http/invocation.js'
import { catalogMethods, type Result } from '../src/transports/mcp/methods.js'
import type { Params } from '../src/transports/mcp/message.js'
import { toolList } from '../src/transports/rest/tool-list.js'

type Run = (name: string, request: FastifyRequest, reply: FastifyReply) => Promise<unknown>

const config = { resource: '/api' }

/** The catalog as REST. */
export default async function restRoutes(fastify: FastifyInstance): Promise<void> {
  await fastify.register(jsonBodies)
  await fastify.register(protectedRoutes)

  const options = { config, onRequest: fastify.authenticateIfGiven }
  fastify.get<{ Querystring: Params }>('/api/tools', options, async (request, reply) => {
    if (request.pass) await fastify.allow([], request, reply)
    return toolList(fastify.catalog, request.query.format, request.pass?.caller)
  })
}

async function protectedRoutes(fastify: FastifyInstance): Promise<void> {
  const { catalog, pipeline } = fastify
  const methods = catalogMethods(catalog, pipeline)
  const answer = async (
    method: string,
    params: Params,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<Result> => methods.get(method)?.(params, invocationOf(request, reply)) as Promise<Result>

  async function ask(method: string, params: Params, request: FastifyRequest, reply: FastifyReply): Promise<Result> {
    await fastify.allow([{ method, params }], request, reply)
    return answer(method, params, request, reply)
  }

  fastify.addHook('onRequest', async (request, reply) => {
    reply.header('cache-control', 'no-store')
    await fastify.authenticate(request, reply)
  })
  // The pipeline checks the body against the same schema, and audits a refused write. Fastify's own validator would
  // refuse "50%" and silently strip an unknown "delay".
  fastify.setValidatorCompiler(() => () => true)

  function serve(kind: 'tool' | 'prompt', run: Run): void {
    for (const { name, input } of catalog.all(kind)) {
      fastify.post(`/api/${kind}s/${name}`, { config, schema: { body: input } }, (request, reply) =>
        run(name, request, reply),
      )
    }
    // Fastify takes no new routes once it listens, but the catalog takes new items.
    fastify.post<{ Params: { name: string } }>(`/api/${kind}s/:name`, { config }, (request, reply) =>
      run(request.params.name, request, reply),
    )
  }

  serve('tool', async (name, request, reply) => {
    await fastify.allow([{ method: 'tools/call', params: { name, arguments: request.body } }], request, reply)
    const tool = catalog.find('tool', name)
    const result = await pipeline.callTool(tool, request.body, invocationOf(request, reply))
    return tool.output ? result : { content: result }
  })
  serve('prompt', (name, request, reply) => ask('prompts/get', { name, arguments: request.body }, request, reply))

  fastify.get('/api/prompts', { config }, (request, reply) => ask('prompts/list', {}, request, reply))

  fastify.get<{ Querystring: Params }>('/api/resources', { config }, async (request, reply) => ({
    ...(await ask('resources/list', { cursor: request.query.cursor }, request, reply)),
    ...(await answer('resources/templates/list', {}, request, reply)),
  }))

  fastify.get<{ Querystring: Params }>('/api/resources/read', { config }, (request, reply) =>
    ask('resources/read', { uri: request.query.uri }, request, reply),
  )
}
