import { createHash } from 'node:crypto'
import type { Branding } from './branding.js'

/** What a page may do beyond showing text, styles and the logo. */
export interface Allowances {
  /** Runs scripts from /assets, which may call the gateway. */
  scripts?: boolean
  /** The inline code of a `srcdoc` frame, which inherits the page's policy. */
  framed?: { script: string; style: string }
}

/** There is no `form-action`: browsers apply it to the redirect that takes the user back to the assistant. */
export function contentPolicy(baseUrl: string, branding: Branding, { scripts, framed }: Allowances): string {
  const gateway = ["'self'", originSource(baseUrl)]
  const directives = {
    'default-src': ["'none'"],
    'style-src': [...gateway, hashSource(branding.style), hashSource(framed?.style)],
    'img-src': [...gateway, originSource(branding.logoUrl)],
    'manifest-src': gateway,
    ...(scripts && { 'script-src': [...gateway, hashSource(framed?.script)], 'connect-src': gateway }),
    'base-uri': ["'none'"],
    'frame-ancestors': ["'none'"],
  }
  return Object.entries(directives)
    .map(([name, sources]) => [name, ...sources.filter(Boolean)].join(' '))
    .join('; ')
}

function hashSource(code: string | undefined): string | undefined {
  return code && `'sha256-${createHash('sha256').update(code).digest('base64')}'`
}

function originSource(url: string | undefined): string | undefined {
  if (!url || !URL.canParse(url)) return undefined
  const { protocol, origin, host } = new URL(url)
  if (protocol === 'data:') return protocol
  // A policy cannot name an IPv6 address, nor a host with characters that a URL allows, such as a semicolon.
  return /^[a-z\d.:-]+$/.test(host) ? origin : undefined
}
