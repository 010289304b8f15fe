import { withoutTrailingSlashes } from '../../base/url-path.js'
import { isRecord } from '../../base/json.js'
import { failure, ok, type Finding } from './findings.js'

const TIMEOUT_MS = 15_000
const PASS_ALL = "Have the proxy pass every path and method to the gateway, with the gateway's own status and body."
const SET_BASE_URL = 'Set BASE_URL to the origin that clients use, and give that one in --url.'

interface Reply {
  status: number
  challenge: string
  json: Record<string, unknown>
}

/** A failed step. It ends the check, because a client could not continue either. */
class FailedStep extends Error {
  constructor(readonly finding: Finding) {
    super(finding.message)
  }
}

/**
 * Takes the steps that a client takes before its user signs in. No finding shows the URL, which may hold a project key.
 */
export async function checkDiscovery(address: string): Promise<Finding[]> {
  const url = URL.parse(address)
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    return [
      failure(
        'URL',
        '--url must be an http or https URL without a user or password.',
        'Write it as in https://mcp.example.com/mcp.',
      ),
    ]
  }
  // `/sse` has the same sign-in as `/mcp`, so check `/mcp`.
  const path = withoutTrailingSlashes(url.pathname).replace(/(?<!\/mcp)\/sse(\/[^/]+)?$/, '/mcp$1')
  const findings: Finding[] = []
  try {
    for await (const finding of walk(url.origin + (/\/mcp(\/[^/]+)?$/.test(path) ? path : `${path}/mcp`))) {
      findings.push(finding)
    }
  } catch (error) {
    if (!(error instanceof FailedStep)) throw error
    findings.push(error.finding)
  }
  return findings
}

async function* walk(mcpUrl: string): AsyncIterable<Finding> {
  const { origin } = new URL(mcpUrl)
  const ping = (headers = {}): RequestInit => ({
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream', ...headers },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'ping' }),
  })

  let step = new Step('Challenge', origin)
  const { challenge } = await step.ask(mcpUrl, 401, ping(), `Check the alias in --url. ${PASS_ALL}`)
  const metadataUrl = /resource_metadata="([^"]+)"/.exec(challenge)?.[1]
  step.expect(metadataUrl, "The 401 lacks the gateway's WWW-Authenticate header.", 'Have the proxy pass it unchanged.')
  yield step.passed('A request without a token is told where to sign in.')

  step = new Step('Resource metadata', origin)
  const { json: resource } = await step.ask(metadataUrl, 200, {}, 'Have the proxy pass /.well-known/ to the gateway.')
  step.expect(resource.resource === mcpUrl, 'It describes another URL.', `${SET_BASE_URL} Rewrite no paths.`)
  yield step.passed('It describes this URL.')

  step = new Step('Server metadata', origin)
  const issuer = step.ownUrl([resource.authorization_servers].flat()[0])
  const serverUrl = `${origin}/.well-known/oauth-authorization-server${issuer.slice(origin.length)}`
  const { json: server } = await step.ask(serverUrl, 200, {}, 'Have the proxy pass /.well-known/ to the gateway.')
  step.expect(server.issuer === issuer, 'It names another issuer.', SET_BASE_URL)
  yield step.passed('It names this issuer.')

  // These requests are invalid on purpose, so that the gateway refuses them and stores nothing.
  step = new Step('Sign-in routes', origin)
  const noClient = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' }
  await step.ask(server.registration_endpoint, 400, noClient)
  await step.ask(server.authorization_endpoint, 400, {}, PASS_ALL, 'page')
  await step.ask(server.token_endpoint, 400, { method: 'POST', body: new URLSearchParams() })
  yield step.passed('Registration, authorization and tokens reach the gateway.')

  step = new Step('Tokens', origin)
  const refusal = await step.ask(mcpUrl, 401, ping({ authorization: 'Bearer not-a-token' }))
  const hasArrived = refusal.challenge.includes('invalid_token')
  step.expect(hasArrived, 'The Authorization header does not reach the gateway.', 'Have the proxy pass it unchanged.')
  yield step.passed('The Authorization header reaches the gateway.')
}

class Step {
  constructor(
    private readonly check: string,
    private readonly origin: string,
  ) {}

  passed(message: string): Finding {
    return ok(this.check, message)
  }

  expect(condition: unknown, message: string, advice: string): void {
    if (!condition) throw this.#failure(message, advice)
  }

  /** Throws unless the URL is on the origin that the operator gave. The check never contacts another origin. */
  ownUrl(url: unknown): string {
    if (typeof url === 'string' && URL.parse(url)?.origin === this.origin) return url
    throw this.#failure('The gateway sends clients to another scheme, host or port.', SET_BASE_URL)
  }

  async ask(url: unknown, status: number, init: RequestInit, advice = PASS_ALL, form = 'json'): Promise<Reply> {
    const reply = await this.#fetch(this.ownUrl(url), init)
    const isRedirect = reply.status >= 300 && reply.status < 400
    this.expect(
      !isRedirect,
      'The answer is a redirect.',
      'Give clients the final URL, and put no login in front of it.',
    )
    this.expect(reply.status === status, `The answer is HTTP ${reply.status}, where a client needs ${status}.`, advice)
    this.expect(form === 'page' || Object.keys(reply.json).length > 0, "The answer is not the gateway's JSON.", advice)
    return reply
  }

  async #fetch(url: string, init: RequestInit): Promise<Reply> {
    try {
      const response = await fetch(url, { ...init, redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT_MS) })
      const json = await response.json().catch(() => undefined)
      const challenge = response.headers.get('www-authenticate') ?? ''
      return { status: response.status, challenge, json: isRecord(json) ? json : {} }
    } catch (error) {
      const reason = ((error as Error).cause as NodeJS.ErrnoException | undefined)?.code ?? (error as Error).name
      const advice = 'Check that the gateway and its proxy run, the DNS name, and the certificate with its whole chain.'
      throw this.#failure(`There is no answer (${reason}).`, advice)
    }
  }

  #failure(message: string, advice: string): FailedStep {
    return new FailedStep(failure(this.check, message, advice))
  }
}
