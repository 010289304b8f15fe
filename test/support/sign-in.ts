import { createHash, randomBytes } from 'node:crypto'
import { demoLogin } from '../../src/demo/accounts.js'

/** Nothing listens here: the walk stops at the redirect. */
export const REDIRECT_URI = 'http://127.0.0.1:8765/callback'

/** A browser without JavaScript. It keeps cookies, follows redirects within `origin`, and stops at any other. */
export class FormBrowser {
  readonly #cookies = new Map<string, { path: string; pair: string }>()

  /** `route` maps each URL to the one that is really asked, so that a test can choose the replica. */
  constructor(
    readonly origin: string,
    readonly route = (url: URL): URL | string => url,
  ) {}

  async open(address, init: any = {}): Promise<any> {
    const url = new URL(address)
    const cookies = [...this.#cookies.values()].filter(({ path }) => url.pathname.startsWith(path))
    const headers = { accept: 'text/html', cookie: cookies.map(({ pair }) => pair).join('; '), ...init.headers }
    const response = await fetch(this.route(url), { ...init, headers, redirect: 'manual' })
    for (const line of response.headers.getSetCookie()) this.#keep(line)

    const html = await response.text()
    const location = response.headers.get('location')
    const next = location ? new URL(location, url) : undefined
    if (next?.origin === this.origin && /\/(authorize|interaction)\//.test(next.pathname)) return this.open(next)
    return { url, status: response.status, headers: response.headers, html, redirect: next }
  }

  /** Posts the login form. `login` may hold email, password, project, read_only, allow_unlock and decision. */
  submit(page, login = {}, headers = {}) {
    const action = /<form[^>]* action="([^"]+)"/.exec(page.html)?.[1]
    if (!action) throw new Error(`Expected the login page, got ${page.status} ${page.redirect ?? page.html}`)
    const fields = Object.entries({ project: 'demo', ...demoLogin, decision: 'allow', ...login })
    const given = fields.filter(([, value]: any) => value !== false && value !== undefined)
    const body = new URLSearchParams(given.map(([name, value]: any) => [name, value === true ? 'on' : value]))
    return this.open(action, { method: 'POST', body, headers })
  }

  #keep(line) {
    const [pair] = line.split(';')
    const path = /; path=([^;]+)/i.exec(line)?.[1] ?? '/'
    const key = `${pair.split('=')[0]} ${path}`
    if (line.includes('01 Jan 1970')) this.#cookies.delete(key)
    else this.#cookies.set(key, { path, pair })
  }
}

/** Goes from an authorization URL through the login form, and gives the URL that the client is sent back to. */
export async function walkLogin(authorizationUrl, login = {}, browser?: FormBrowser): Promise<URL> {
  browser ??= new FormBrowser(new URL(authorizationUrl).origin)
  const end = await browser.submit(await browser.open(authorizationUrl), login)
  if (!end.redirect) throw new Error(`The login ended on a page with status ${end.status}: ${end.html}`)
  return end.redirect
}

async function answerOf(response: Response) {
  const text = await response.text()
  return { status: response.status, headers: response.headers, body: text && JSON.parse(text) }
}

const form = (fields) => new URLSearchParams(Object.entries<any>(fields).filter(([, value]) => value !== undefined))

export async function postForm(url, fields, headers = {}) {
  return answerOf(await fetch(url, { method: 'POST', body: form(fields), headers }))
}

export async function register({ url }, metadata = {}, headers = {}) {
  const body = JSON.stringify({ redirect_uris: [REDIRECT_URI], token_endpoint_auth_method: 'none', ...metadata })
  return answerOf(
    await fetch(`${url}/register`, {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json', ...headers },
    }),
  )
}

/** An authorization URL for the project `demo`, with PKCE. A parameter set to undefined is left out. */
export function authorization({ url }, params) {
  const verifier = randomBytes(32).toString('base64url')
  const query = form({
    response_type: 'code',
    redirect_uri: REDIRECT_URI,
    resource: `${url}/mcp/demo`,
    state: 'some-state',
    code_challenge: createHash('sha256').update(verifier).digest('base64url'),
    code_challenge_method: 'S256',
    ...params,
  })
  return { url: `${url}/authorize?${query}`, verifier, redirectUri: query.get('redirect_uri') }
}

/** Registers unless given a client id, and logs in. Gives the fields of the token request that comes next. */
export async function authorize(gateway, { clientId, params, login, browser }: any = {}) {
  clientId ??= (await register(gateway)).body.client_id
  const { url, verifier, redirectUri } = authorization(gateway, { client_id: clientId, ...params })
  const redirect = await walkLogin(url, login, browser)
  const code = redirect.searchParams.get('code')
  if (!code) throw new Error(`The authorization failed: ${redirect}`)
  return {
    grant_type: 'authorization_code',
    client_id: clientId,
    code,
    code_verifier: verifier,
    redirect_uri: redirectUri,
  }
}

/** The whole OAuth flow. Gives the token response, with `client_id`. `token` adds fields to the token request. */
export async function signIn(gateway, { token, ...options }: any = {}) {
  const fields = await authorize(gateway, options)
  const { status, body } = await postForm(`${gateway.url}/token`, { ...fields, ...token })
  if (status !== 200) throw new Error(`The token request failed: ${JSON.stringify(body)}`)
  return { ...body, client_id: fields.client_id }
}

export function refresh({ url }, { client_id, refresh_token }, fields = {}) {
  return postForm(`${url}/token`, { grant_type: 'refresh_token', client_id, refresh_token, ...fields })
}

/**
 * An `OAuthClientProvider` for the official clients of both generations. `browse` takes the authorization URL and gives
 * the URL that the user came back to, which is then in `callback`.
 */
export function oauthClientProvider(browse = (url): Promise<URL> => walkLogin(url), redirectUrl = REDIRECT_URI) {
  const saved: any = {}
  return {
    saved,
    callback: undefined as URL | undefined,
    redirectUrl,
    clientMetadata: { client_name: 'Test client', redirect_uris: [redirectUrl], token_endpoint_auth_method: 'none' },
    clientInformation: () => saved.client,
    saveClientInformation: (client) => void (saved.client = client),
    tokens: () => saved.tokens,
    saveTokens: (tokens) => void (saved.tokens = tokens),
    codeVerifier: () => saved.verifier,
    saveCodeVerifier: (verifier) => void (saved.verifier = verifier),
    discoveryState: () => saved.discovery,
    saveDiscoveryState: (discovery) => void (saved.discovery = discovery),
    async redirectToAuthorization(url) {
      this.callback = await browse(url)
    },
  }
}
