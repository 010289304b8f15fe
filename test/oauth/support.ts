import { controlClock } from '../support/clock.js'
import { post, request } from '../support/mcp.js'

export const MINUTE = 60_000
export const DAY = 24 * 60 * MINUTE
export const BOTH_SCOPES = 'mcp.tools.read mcp.tools.write'

/** Gives a function that moves the clock on. It goes back when the test ends. */
export function movableClock(t) {
  return controlClock(t).advance
}

/** The HTTP status that the MCP endpoint gives a token. */
export async function statusWith({ url }, token, path = '/mcp') {
  const response = await post(url + path, token, request('tools/list'))
  await response.arrayBuffer()
  return response.status
}

/** Whom the gateway takes a token's holder for. */
export const callerOf = ({ app }, token) => app.bearer.admit(app.bearer.verify(token))

export const credentials = ({ email, password, project }) => ({ email, password, project })

export const lastRefusal = ({ logs }) => logs.findLast(({ msg }) => msg === 'OAuth request refused')

export const getJson = async (url, init?): Promise<any> => (await fetch(url, init)).json()
