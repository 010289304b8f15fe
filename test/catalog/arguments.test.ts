import { Type } from '@sinclair/typebox'
import t from 'tap'
import { defineTool } from '../../src/catalog/define.js'
import { startGateway } from '../support/gateway.js'
import { connect } from '../support/mcp.js'

const gateway = await startGateway(t)
const input = Type.Partial(
  Type.Object({
    uuid: Type.String(),
    locationId: Type.String(),
    desc: Type.String(),
    level: Type.Integer({ minimum: -100, maximum: 100, description: 'Percent.' }),
    flag: Type.Boolean(),
    power: Type.Unsafe({ type: 'string', enum: ['on', 'off'] }),
    names: Type.Array(Type.String()),
    command: Type.Array(Type.Number()),
  }),
)
for (const effect of ['read', 'write'] as const) {
  const shape = { input, output: input, aliases: { deviceId: 'uuid' }, clearable: ['desc'] }
  gateway.app.catalog.register(
    defineTool({ name: effect, title: 'Echo', description: 'Echo.', effect, ...shape, run: (args) => args }),
  )
}
const client = await connect(t, gateway)
const call = (name, args) => client.callTool({ name, arguments: args })

t.test('arguments are accepted as models send them', async (t) => {
  const cases = [
    [undefined, {}],
    [{ level: '50' }, { level: 50 }],
    [{ level: ' 50 %' }, { level: 50 }],
    [{ level: '-30' }, { level: -30 }],
    [{ level: '24°C' }, { level: 24 }],
    [
      { level: ['50%'], uuid: ['a'] },
      { level: 50, uuid: 'a' },
    ],
    [{ flag: 'True' }, { flag: true }],
    [{ flag: 'false' }, { flag: false }],
    [{ power: ' OFF' }, { power: 'off' }],
    [{ uuid: 101 }, { uuid: '101' }],
    [{ names: '["a", "b"]' }, { names: ['a', 'b'] }],
    [{ names: 'Đèn, quạt' }, { names: ['Đèn, quạt'] }],
    [{ names: '[Tầng 1] Đèn' }, { names: ['[Tầng 1] Đèn'] }],
    [{ command: '1, 0' }, { command: [1, 0] }],
    [{ command: ['28', 500] }, { command: [28, 500] }],
    [{ command: 1 }, { command: [1] }],
    [{ uuid: null, level: '', power: ' ', names: [], locationId: [''], delay: null }, {}],
    [{ desc: '' }, { desc: '' }],
    [{ desc: null }, {}],
    [
      { deviceId: 'a', locationUuid: 'b' },
      { uuid: 'a', locationId: 'b' },
    ],
    [{ deviceId: 'a', uuid: 'a' }, { uuid: 'a' }],
    [{ toolCallId: 'x', sessionId: 'x', chatInput: 'x', tool: 'x', action: 'sendMessage', flag: true }, { flag: true }],
  ]
  for (const [given, expected] of cases)
    t.strictSame((await call('write', given)).structuredContent, expected, JSON.stringify(given))
})

t.test('what cannot be meant is a tool error that says what would do', async (t) => {
  const cases = [
    [{ level: 150 }, /level must be a whole number from -100 to 100 \(Percent\)/],
    [{ level: '72°F' }, /level must be a whole number/],
    [{ level: '0x10' }, /level must be a whole number/],
    [{ level: true }, /level must be a whole number/],
    [{ power: 'toggle' }, /power must be one of: on, off/],
    [{ uuid: ['a', 'b'] }, /uuid must be string/],
    [{ command: [28, '50%'] }, /command.1 must be number/],
    [{ uuid: 'a', deviceId: 'b' }, /uuid is given twice/],
    [
      { power: 'on', delay: 60 },
      /Nothing was done: write has no argument "delay". Its arguments are: uuid, locationId/,
    ],
    [{ power: 'on', toString: 'x' }, /no argument "toString"/],
    [{ action: 'toggle' }, /no argument "action"/],
  ]
  for (const [given, text] of cases) {
    t.match(
      await call('write', given),
      { isError: true, structuredContent: undefined, content: [{ text }] },
      JSON.stringify(given),
    )
  }
})

t.test('a read drops what it does not know, and says so', async (t) => {
  t.match((await call('read', { area: 'x', flag: true })).structuredContent, {
    area: undefined,
    flag: true,
    note: '"area"',
  })
})
