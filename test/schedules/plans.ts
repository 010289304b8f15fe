// One household's plans, for the tests that carry a store elsewhere and expect them to go on.
import { MINUTE } from '../../src/base/time-words.js'
import { bulb, doorSensor, plug } from '../../src/demo/device-templates.js'
import { eventually } from '../support/eventually.js'
import { connect, tokenFor } from '../support/mcp.js'
import { timeOfDayIn } from './household.js'

/** A fixture has these devices' ids, which follow from the email and their order. */
export function movePlannersIn(cloud) {
  const user = cloud.addUser({ email: 'planners@example.com' })
  user.addLocation().addRoom('Sân', [plug('Bơm'), bulb('Đèn'), bulb('Đèn cổng'), doorSensor('Cửa', 50), plug('Két')])
  return user
}

async function assistant(t, gateway, token) {
  const client = await connect(t, gateway, { token, generation: '2026-07-28' })
  return async (name, args = {}) => {
    const { isError, content, structuredContent } = await client.callTool({ name, arguments: args })
    if (isError) throw new Error(content[0].text)
    return structuredContent
  }
}

/** Leaves device choices, activity, a start, an end and a trigger. Gives the token of their connection. */
export async function makePlans(t, gateway, user, project) {
  const token = await tokenFor(gateway, { email: user.email, project })
  const owner = { projectId: project, userId: user.userId }
  await gateway.app.choices.write(owner, user.device('Két').uuid, { access: 'hidden' })
  await gateway.app.choices.write(owner, user.device('Bơm').uuid, { names: ['máy tưới'] })
  const call = await assistant(t, gateway, token)
  await call('control_home', { devices: ['Đèn'], power: 'on', at: timeOfDayIn(3 * MINUTE), repeat: 'daily' })
  await call('control_home', { devices: ['Đèn cổng'], power: 'on', whenDevice: 'Cửa', when: 'contact=open' })
  await call('control_home', { devices: ['Bơm'], power: 'on', duration: '3m' })
  return token
}

/** The clock must stand within a minute and a half of `makePlans`, and `skip` moves it on. */
export async function expectPlansToRun(t, gateway, user, token, skip) {
  const call = await assistant(t, gateway, token)
  const says = (await call('list_schedules')).schedules.map(({ says }) => says)
  t.match(says, [/every day.*power on for "Đèn"/, /switch off "Bơm"/, /^Once, when "Cửa" reports contact = open/])
  t.match(await call('get_activity'), { total: 3, activity: [{ targets: [{ name: 'Bơm', status: 'confirmed' }] }] })
  t.match(await call('control_home', { devices: ['máy tưới'], power: 'off', dryRun: true }), {
    results: [{ name: 'Bơm' }],
  })
  t.notMatch(JSON.stringify(await call('get_home')), 'Két')

  user.device('Bơm').set([1, 1])
  user.device('Cửa').set([51, 1])
  skip(3 * MINUTE)
  const lastRuns = async () => (await call('list_schedules')).lastRuns
  await eventually('all three to run', async () => (await lastRuns()).length === 3)
  t.same(new Set((await lastRuns()).map(({ outcome }) => outcome)), new Set(['ok']))
  t.same(
    ['Bơm', 'Đèn', 'Đèn cổng'].map((label) => user.device(label).get(1)),
    [[0], [1], [1]],
  )
}
