import { lookup } from 'node:dns'
import { isIP, type LookupFunction } from 'node:net'
import { Agent, fetch } from 'undici'
import type { FetchDocument } from '../../base/gateway-options.js'
import { isPublicAddress } from '../network.js'
import type { Json } from './metadata.js'

const TIMEOUT_MS = 2500
const MAX_BYTES = 32 * 1024

/**
 * Checks the addresses that the socket will really use, so that DNS cannot give a private address at a second lookup.
 */
const lookUpPublic: LookupFunction = (hostname, options, done) => {
  lookup(hostname, options, (error, found, family) => {
    if (error) return done(error, found, family)
    const addresses = typeof found === 'string' ? [found] : found.map(({ address }) => address)
    done(addresses.every(isPublicAddress) ? null : privateAddress(), found, family)
  })
}

export const fetchFromPublicHost: FetchDocument = async (url, { signal }) => {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '')
  if (isIP(host) && !isPublicAddress(host)) throw privateAddress()
  // Each download has its own agent, because a shared agent would keep a pool for every host that was ever named.
  const dispatcher = new Agent({ connect: { lookup: lookUpPublic } })
  signal.addEventListener('abort', () => void dispatcher.destroy(), { once: true })
  return fetch(url, { dispatcher, signal, redirect: 'manual', headers: { accept: 'application/json' } })
}

/** Throws, with the reason, unless the URL gives a small JSON object in time. */
export async function downloadJson(fetchDocument: FetchDocument, url: string): Promise<Json> {
  const finished = new AbortController()
  const timer = setTimeout(() => finished.abort(new Error(`its host took over ${TIMEOUT_MS} ms`)), TIMEOUT_MS)
  try {
    const { status, body } = await fetchDocument(url, { signal: finished.signal })
    if (status !== 200) throw new Error(`its host answered ${status}`)
    const chunks: Uint8Array[] = []
    let size = 0
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      size += chunk.length
      if (size > MAX_BYTES) throw new Error(`it is larger than the limit of ${MAX_BYTES} bytes`)
      chunks.push(chunk)
    }
    return parseObject(new TextDecoder().decode(Buffer.concat(chunks)))
  } finally {
    clearTimeout(timer)
    finished.abort()
  }
}

function parseObject(text: string): Json {
  try {
    if (text.trimStart().startsWith('{')) return JSON.parse(text) as Json
  } catch {
    // The parser's own message would quote the text.
  }
  throw new Error('it is not a JSON object')
}

function privateAddress(): Error {
  return new Error('its host has a private address')
}
