import { ask, callTool, openStream, requestStream } from '../support/journey.js'
import { initialize, post, postModern, request } from '../support/mcp.js'
import { postForm, refresh, signIn } from '../support/sign-in.js'
import { recovery, timed } from './cluster.js'

/** A new household that signed in on one replica and holds a stream on the other. */
export async function signedInClient(t, cloud, signsIn, holdsStream) {
  const { email, devices } = cloud.addLargeHome(1)
  const tokens = await signIn(signsIn, { login: { email } })
  return { lamp: devices[0], tokens, stream: await openStream(t, holdsStream, tokens.access_token) }
}

/** Every kind of request is told to try again, and none that its token is bad. */
export async function expectUnavailable(t, { tokens, stream }, replica) {
  const token = tokens.access_token
  const requests = {
    initialize: () => ask(replica, token, initialize()),
    'a call in a session': () => ask(replica, token, callTool('get_home'), stream.sessionId),
    'a call of 2026-07-28': () => postModern(`${replica.url}/mcp`, token, 'tools/call', { name: 'get_home' }),
    'a stream': () => requestStream(replica, token, stream.sessionId),
    'a REST call': () => post(`${replica.url}/api/tools/get_home`, token, {}),
    'a plain JSON-RPC call': () => post(`${replica.url}/api/mcp`, token, callTool('get_home')),
    'an SSE stream': () => fetch(`${replica.url}/sse`, { headers: { authorization: `Bearer ${token}` } }),
    'a refresh': () => refresh(replica, tokens),
    '/ready': () => fetch(`${replica.url}/ready`),
  }
  const answers = await Promise.all(Object.values(requests).map((send) => send()))
  t.same(
    Object.keys(requests).map((name, i) => [name, answers[i]!.status, answers[i]!.headers.has('retry-after')]),
    Object.keys(requests).map((name) => [name, 503, true]),
    'each request gets 503 with Retry-After',
  )
  t.equal((await fetch(`${replica.url}/health`)).status, 200, 'the process counts as alive')

  const again = []
  for (let tries = 0; tries < 3; tries++) again.push(await timed(requests.initialize))
  t.ok(
    again.some(({ result, ms }) => result.status === 503 && ms < 2000),
    'and within 2 s',
  )
}

/** What the client had before the outage works again, and so does all that goes from one replica to another. */
export async function expectFullService(t, { tokens, stream, lamp }, replica, holdsStream) {
  await recovery(replica, holdsStream)
  const token = tokens.access_token
  t.notOk(stream.ended, 'the stream outlived the outage')
  const renewed = await refresh(replica, tokens)
  t.equal(renewed.status, 200, 'the refresh token is still good')

  const uri = `iot://device/${lamp.uuid}/state`
  t.match(await ask(replica, token, request('resources/subscribe', { uri }), stream.sessionId), {
    body: { result: {} },
  })
  let brightness = 100
  const changing = setInterval(() => lamp.set([28, brightness++]), 100)
  const update = await stream.next('notifications/resources/updated').finally(() => clearInterval(changing))
  t.equal(update.params.uri, uri, "a subscription made on one replica feeds the other's stream")

  const fresh = await openStream(t, holdsStream, renewed.body.access_token)
  await postForm(`${replica.url}/revoke`, { client_id: tokens.client_id, token: renewed.body.refresh_token })
  await Promise.all([stream.end(), fresh.end()])
  t.equal((await ask(holdsStream, token, request('ping'))).status, 401, 'revoking ends the streams and the token')
}
