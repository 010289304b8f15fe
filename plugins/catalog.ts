import fp from 'fastify-plugin'
import { Catalog } from '../src/catalog/catalog.js'
import { accessCheck } from '../src/catalog/hooks/access.js'
import { deprecationNotice, logging } from '../src/catalog/hooks/logging.js'
import { timeout } from '../src/catalog/hooks/timeout.js'
import { loadBuiltIns } from '../src/catalog/built-ins.js'
import { Pipeline } from '../src/catalog/pipeline.js'

declare module 'fastify' {
  interface FastifyInstance {
    catalog: Catalog
    pipeline: Pipeline
  }
}

export default fp(
  async (fastify) => {
    const { IOT_API_TIMEOUT, CONTROL_CONFIRM_TIMEOUT, CONFIRM_COMMANDS } = fastify.settings

    const catalog = new Catalog(CONFIRM_COMMANDS)
    catalog.use(logging(fastify.metrics))
    catalog.use(accessCheck)
    catalog.use(deprecationNotice())
    catalog.use(timeout(2 * IOT_API_TIMEOUT + CONTROL_CONFIRM_TIMEOUT + 1000))
    await loadBuiltIns(catalog)

    fastify.decorate('catalog', catalog)
    fastify.decorate(
      'pipeline',
      new Pipeline(catalog, fastify.homes, fastify.schedules, fastify.notices, fastify.history, fastify.baseUrl),
    )
  },
  { name: 'catalog' },
)
