import { STATUS_CODES, type ServerResponse } from 'node:http'
import type { Quirks } from './quirks.js'

export interface Reply {
  status: number
  text: string
}

const JUNK = [null, 7, 'text', [], {}, { label: 'No id' }]

export function json(body: unknown, status = 200): Reply {
  return { status, text: JSON.stringify(body) }
}

export function list(records: unknown[], { junkInLists }: Quirks): Reply {
  return json(junkInLists ? [...JUNK, ...records] : records)
}

export function failure(status: number, message: string, { errorBody }: Quirks): Reply {
  if (errorBody === 'none') return { status, text: '' }
  const body = { statusCode: status, message: errorBody === 'message' ? message : [message] }
  return json({ ...body, error: STATUS_CODES[status] }, status)
}

export function missing(quirks: Quirks): Reply {
  if (quirks.missing === '404') return failure(404, 'Not found', quirks)
  return { status: 200, text: quirks.missing === 'empty' ? '' : quirks.missing }
}

export function send(response: ServerResponse, { status, text }: Reply, type = 'application/json'): void {
  response.writeHead(status, ['content-type', `${type}; charset=utf-8`, 'content-length', `${Buffer.byteLength(text)}`])
  response.end(text)
}
