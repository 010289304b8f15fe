import type { FetchLike } from '@modelcontextprotocol/client'
import { messageOf } from '../common/results.js'
import { mcpUrl } from './server.js'

/** One JSON-RPC request over HTTP, with whatever has come back. */
export interface Exchange {
  id: number
  startedAt: Date
  headers: [name: string, value: string][]
  body: string
  /** The method, and the tool, prompt or resource that it names. */
  title: [method: string, subject: string | undefined]
  outcome?: { failed: boolean; durationMs: number; messages: string[] }
}

interface Request {
  method?: string
  params?: { name?: string; uri?: string }
}

/** A `fetch` that reports each MCP request as it leaves, and again when it is over. OAuth requests stay unrecorded. */
export function recordingFetch(report: (exchange: Exchange) => void): FetchLike {
  let lastId = 0
  return async (url, init) => {
    if (String(url) !== mcpUrl || typeof init?.body !== 'string') return fetch(url, init)

    const { method = 'response', params } = JSON.parse(init.body) as Request
    const exchange: Exchange = {
      id: ++lastId,
      startedAt: new Date(),
      headers: [...new Headers(init.headers)],
      body: init.body,
      title: [method, params?.name ?? params?.uri],
    }
    report(exchange)
    const start = performance.now()
    const finish = (failed: boolean, messages: string[]): void =>
      report({ ...exchange, outcome: { failed, messages, durationMs: Math.round(performance.now() - start) } })

    const answer = fetch(url, init)
    answer
      .then(async (response) => {
        const messages = await messagesOf(response.clone())
        finish(!response.ok || messages.some(isFailure), messages)
      })
      .catch((error: unknown) => finish(true, [messageOf(error)]))
    return answer
  }
}

async function messagesOf(response: Response): Promise<string[]> {
  const body = await response.text()
  if (!response.headers.get('content-type')?.startsWith('text/event-stream')) return body ? [body] : []
  return body.split('\n').flatMap((line) => /^data: ?(.+)/s.exec(line)?.[1] ?? [])
}

function isFailure(message: string): boolean {
  const { error, result } = JSON.parse(message) as { error?: unknown; result?: { isError?: boolean } }
  return Boolean(error ?? result?.isError)
}

export function asCurl({ headers, body }: Exchange): string {
  const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`
  const headerOptions = headers.map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`)
  return [`curl ${quoted(mcpUrl)}`, ...headerOptions, `--data-raw ${quoted(body)}`].join(' \\\n  ')
}
