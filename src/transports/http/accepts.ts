import type { FastifyRequest } from 'fastify'

export interface Accepted {
  json: boolean
  events: boolean
}

/** Reads the Accept header. A client that accepts neither JSON nor events gets JSON, and never a 406. */
export function accepted(header = ''): Accepted {
  const types = header
    .toLowerCase()
    .split(',')
    .filter((type) => !/;\s*q=0(\.0*)?\s*$/.test(type))
  const takes = (pattern: RegExp): boolean => types.some((type) => pattern.test(type))
  const events = takes(/text\/(event-stream|\*)/)
  return { events, json: !events || takes(/application\/(json|\*)|\*\/\*/) }
}

/** Whether a person opened the URL in a browser. A page's script cannot set this header, and no MCP client sends it. */
export function isPageVisit({ method, headers }: FastifyRequest): boolean {
  return method === 'GET' && headers['sec-fetch-dest'] === 'document'
}
