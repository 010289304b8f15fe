import fp from 'fastify-plugin'
import { parseJson } from '../src/base/json.js'
import { MAX_BODY_BYTES } from '../src/base/limits.js'

/** Reads every body in this scope as JSON, whatever its content type. `curl -d` sends JSON with the type of a form. */
export default fp(
  async (fastify) => {
    fastify.removeAllContentTypeParsers()
    fastify.addContentTypeParser(
      '*',
      { parseAs: 'string', bodyLimit: MAX_BODY_BYTES },
      async (_request: unknown, text: string) => (text === '' ? undefined : parseJson(text)),
    )
  },
  { name: 'json-bodies' },
)
