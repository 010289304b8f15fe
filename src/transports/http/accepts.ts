import type { FastifyRequest } from 'fastify'

export interface Accepted {
  json: boolean
  events: boolean
}

/** The forms of answer that a client takes. One that names neither gets JSON, never a 406. */
export function accepted(header = ''): Accepted {
  const types = header
    .toLowerCase()
    .split(',')
    .filter((type) => !/;\s*q=0(\.0*)?\s*$/.test(type))
  const takes = (pattern: RegExp): boolean => types.some((type) => pattern.test(type))
  const events = takes(/text\/(event-stream|\*)/)
  return { events, json: !events || takes(/application\/(json|\*)|\*\/\*/) }
}

/** A person opened the URL in a browser. No script can set this header there, and no MCP client sends it. */
export function isPageVisit({ method, headers }: FastifyRequest): boolean {
  return method === 'GET' && headers['sec-fetch-dest'] === 'document'
}
