import type { FastifyInstance } from 'fastify'

/** What a transport uses of the gateway. */
export type Services = Pick<
  FastifyInstance,
  'admission' | 'catalog' | 'connections' | 'homes' | 'pipeline' | 'mcp' | 'log'
>
