import t from 'tap'
import { escapeControls } from '../../src/base/control-characters.js'
import { loggedArguments } from '../../src/base/logged-arguments.js'
import { createLogger } from '../../src/base/logger.js'
import { bulb } from '../../src/demo/device-templates.js'
import { startGateway } from '../support/gateway.js'
import { post, postModern, request, tokenFor } from '../support/mcp.js'
import { operate } from '../support/operator.js'
import { signIn } from '../support/sign-in.js'

/** It reverses the text after it, clears a terminal in two ways, and starts a new line. */
const NAME = 'Đèn \u202egnp\u001b[2J\u009b2J\u2028x'
const RAW = /[^\P{Cc}\t\n\r]|[\p{Bidi_Control}\u2028\u2029]/u

const gateway = await startGateway(t)
const user = gateway.cloud.addUser()
user.addLocation('Nhà').addRoom('Sảnh', [bulb(NAME)])
const { email, password } = user
const token = await tokenFor(gateway, { email, password })

t.test('every control and bidirectional character is escaped, and ordinary text is not', async (t) => {
  const everyCharacter = Array.from({ length: 0xd800 }, (_, code) => String.fromCharCode(code))
  t.same(
    everyCharacter.filter((character) => escapeControls(character) !== character),
    everyCharacter.filter((character) => RAW.test(character)),
  )
})

t.test('JSON answers hold none, and still parse to the same name', async (t) => {
  const call = { name: 'list_devices', arguments: {} }
  const onlyEvents = { accept: 'text/event-stream' }
  const answers = {
    classic: await post(`${gateway.url}/mcp`, token, request('tools/call', call)),
    'classic, as events': await post(`${gateway.url}/mcp`, token, request('tools/call', call), onlyEvents),
    modern: await postModern(`${gateway.url}/mcp`, token, 'tools/call', call),
  }
  for (const [transport, answer] of Object.entries(answers)) {
    const text = await answer.text()
    t.notMatch(text, RAW, transport)
    const { content, structuredContent } = JSON.parse(text.slice(text.indexOf('{'))).result
    t.notMatch(content[0].text, RAW, 'nor does the text that a model reads')
    t.equal(structuredContent.devices[0].label, NAME)
  }
})

t.test('a log line holds none', async (t) => {
  const lines: string[] = []
  createLogger('info', { write: (line) => void lines.push(line) }).info({ name: NAME }, NAME)
  t.notMatch(lines[0], RAW)
  t.has(JSON.parse(lines[0]!), { name: NAME, msg: NAME })
})

t.test('a page holds none', async (t) => {
  const body = new URLSearchParams({ name: NAME, redirect_uri: NAME })
  const html = await (await fetch(`${gateway.url}/client-id`, { method: 'POST', body })).text()
  t.match(html, '\\u202egnp')
  t.notMatch(html, RAW)
})

t.test('the output of a command holds none', async (t) => {
  await signIn(gateway, { login: { email, password } })
  const { uuid } = user.device(NAME)
  await gateway.app.choices.write({ projectId: 'demo', userId: user.userId }, uuid, { names: [NAME] })
  const { stdout } = await operate(t, gateway.env, ['user', 'show', email, '--json'])
  t.match(stdout, '\\u202egnp')
  t.notMatch(stdout, RAW)
})

t.test('long arguments are cut for the log, and short ones stay whole', async (t) => {
  t.same(loggedArguments({ devices: ['Đèn', 'x'.repeat(1000)], power: 'on' }), {
    devices: ['Đèn', `${'x'.repeat(256)}… (1000 characters)`],
    power: 'on',
  })
  const devices = Array.from({ length: 50 }, (_, index) => `${index} ${'x'.repeat(190)}`)
  await post(
    `${gateway.url}/mcp`,
    token,
    request('tools/call', { name: 'control_home', arguments: { devices, power: 'on' } }),
  )
  t.equal(gateway.logs.findLast(({ audit }) => audit).args.truncated.length, 8192)
})
