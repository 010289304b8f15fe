import t from 'tap'
import { bulb, gate, wallSwitch } from '../../src/demo/device-templates.js'
import { tokenFor } from '../support/mcp.js'
import { startHomes } from './household.js'

const { cloud, gateway, signIn, moveIn } = await startHomes(t)
const { user, house } = await moveIn({
  Sân: [bulb('Đèn'), bulb('Cũ'), wallSwitch('Công tắc', ['A', 'B']), gate('Cổng')],
})
const [lamp, old, gangs, door] = user.devices.map(({ uuid }) => uuid)
const scene = house.addScene('Tối', [[user.device('Đèn'), [1, 0]]]).record.uuid
const opening = house.addScene('Về', [[user.device('Cổng'), [2, 1]]]).record.uuid
const token = await tokenFor(gateway, { email: user.email })
const { client } = await signIn(user, { token })
const who = { project: 'demo', user: user.userId, client: gateway.app.bearer.verify(token).clientId }

async function auditOf(name, args) {
  gateway.logs.length = 0
  await client.callTool({ name, arguments: args })
  return gateway.logs
    .filter(({ audit }) => audit)
    .map(({ tool, project, user, client, outcome, targets }) => ({ tool, project, user, client, outcome, targets }))
}

const cases: [string, object, string, object[]][] = [
  [
    'control_home',
    { devices: ['Đèn', 'B'], power: 'on' },
    'ok',
    [
      { uuid: lamp, status: 'confirmed' },
      { uuid: gangs, element: 2, status: 'confirmed' },
    ],
  ],
  ['control_home', { devices: ['Đèn'], power: 'on', dryRun: true }, 'ok', [{ uuid: lamp, status: 'planned' }]],
  ['control_home', { devices: ['Cổng'], cover: 'open' }, 'forbidden', [{ uuid: door, status: 'denied' }]],
  ['control_home', { room: 'Gác', power: 'on' }, 'not_found', []],
  ['control_home', { all: true, power: 'on', delay: 5 }, 'invalid_arguments', []],
  ['control_device', { uuid: old, elementIds: [1], command: [1, 0] }, 'ok', [{ uuid: old, status: 'already' }]],
  ['control_device_simple', { uuid: old, action: 'turn_on' }, 'ok', [{ uuid: old, status: 'confirmed' }]],
  [
    'activate_scene',
    { scene: 'Tối' },
    'ok',
    [
      { uuid: scene, status: 'sent' },
      { uuid: lamp, status: 'sent' },
    ],
  ],
  [
    'activate_scene',
    { scene: 'Về' },
    'forbidden',
    [
      { uuid: opening, status: 'denied' },
      { uuid: door, status: 'denied' },
    ],
  ],
  [
    'control_home',
    { devices: ['A'], power: 'on', at: '+1h' },
    'ok',
    [{ uuid: gangs, element: 1, status: 'scheduled' }],
  ],
  ['update_schedule', { device: 'A', paused: true }, 'ok', [{ uuid: gangs, element: 1, status: 'paused' }]],
  ['cancel_schedule', { device: 'A' }, 'ok', [{ uuid: gangs, element: 1, status: 'cancelled' }]],
  [
    'save_routine',
    { name: 'Sáng', steps: [{ devices: ['Đèn'], power: 'on' }] },
    'ok',
    [{ uuid: lamp, status: 'scheduled' }],
  ],
  ['undo', {}, 'not_done', []],
  ['update_device', { uuid: old, label: 'Hỏng' }, 'ok', [{ uuid: old, status: 'updated' }]],
  ['delete_device', { uuid: old }, 'ok', [{ uuid: old, status: 'deleted' }]],
]

t.test('each write, done or refused, is one line with who, what and how it ended', async (t) => {
  t.match(who.client, /./)
  for (const [tool, args, outcome, targets] of cases)
    t.strictSame(await auditOf(tool, args), [{ tool, ...who, outcome, targets }], `${tool}: ${outcome}`)
  const writes = gateway.app.catalog.all('tool').filter(({ effect }) => effect !== 'read')
  t.same(new Set(cases.map(([tool]) => tool)), new Set(writes.map(({ name }) => name)), 'no write is left out')
})

t.test('a write whose answer was lost is logged as unconfirmed, and one turned down as failed', async (t) => {
  for (const [fault, status] of Object.entries({ reset: 'unconfirmed', 429: 'failed' })) {
    cloud.fail(fault, { path: '/smart/active', times: 1 })
    t.match(
      await auditOf('activate_scene', { scene }),
      [{ outcome: /^(?!ok)/, targets: [{ status }, { uuid: lamp, status }] }],
      fault,
    )
  }
})

t.test('a read leaves no audit line', async (t) => {
  t.same(await auditOf('get_home', {}), [])
})
