// The least that any gateway must do: parse a request, call the cloud, answer.
import process from 'node:process'
import Fastify from 'fastify'
import { deviceState } from './upstream.js'

await Fastify()
  .get('/ready', async () => ({}))
  .post('/mcp', async ({ body }) => ({
    jsonrpc: '2.0',
    id: body.id,
    result: await deviceState(body.params.arguments.uuid),
  }))
  .listen({ port: Number(process.env.PORT), host: '127.0.0.1' })
