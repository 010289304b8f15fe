import fp from 'fastify-plugin'
import { escapeControls } from '../src/base/control-characters.js'

/** Escapes the control characters in every JSON answer, whichever route or library wrote it. */
export default fp(
  async (fastify) => {
    fastify.addHook('onSend', (_request, reply, payload, done) => {
      const isJson = typeof payload === 'string' && String(reply.getHeader('content-type')).includes('json')
      done(null, isJson ? escapeControls(payload) : payload)
    })
  },
  { name: 'json-output' },
)
