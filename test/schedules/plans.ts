// One household's plans, for the tests that carry a store elsewhere and expect them to go on.
import { SCOPES } from '../../src/base/caller.js'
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
  const { schedules } = await call('list_schedules')
  const { activity } = await call('get_activity')
  const idsSet = activity.flatMap(({ schedule }) => schedule ?? [])
  t.ok(idsSet.length === 2 && idsSet.every((id) => schedules.some((one) => one.id === id)), 'each keeps its id')
  t.match(
    schedules.map(({ says }) => says),
    [/every day.*power on for "Đèn"/, /switch off "Bơm"/, /^Once, when "Cửa" reports contact = open/],
  )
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

export function moveGardenersIn(cloud) {
  const user = cloud.addUser({ email: 'gardeners@example.com' })
  const devices = [plug('Bơm'), plug('Bơm bể'), plug('Quạt'), bulb('Đèn'), doorSensor('Phao', 50)]
  const house = user.addLocation()
  house.addRoom('Vườn', devices)
  return { user, house }
}

/** As the householder does on the account page. */
export function chooseClock({ app }, user, house, choice, project = 'demo') {
  const rights = { scopes: SCOPES, readOnly: false, allowUnlock: false }
  const caller = { project: app.projects.resolve(project), userId: user.userId, connectionId: 'page', clientId: 'page' }
  return app.homes.inPerson({ ...caller, ...rights }).householder.chooseClock(house.uuid, choice)
}

/**
 * Leaves a home's clock, a routine by the sun, a paused one, a run between its steps, a run that waits for its `until`,
 * and two holds on one setting with what `undo` needs. Gives the token, and the schedules as they were listed.
 */
export async function makeRoutines(t, gateway, { user, house }, project) {
  const token = await tokenFor(gateway, { email: user.email, project })
  await chooseClock(
    gateway,
    user,
    house,
    { zone: 'Asia/Tokyo', place: { latitude: 35.68, longitude: 139.69 } },
    project,
  )
  const call = await assistant(t, gateway, token)
  const on = (name, more = {}) => ({ devices: [name], power: 'on', ...more })
  const isOpen = { device: 'Phao', state: 'contact=open' }
  const routines = [
    { name: 'Hoàng hôn', at: 'sunset', repeat: 'daily', startDate: '2027-06-21', steps: [on('Đèn')] },
    { name: 'Nghỉ', when: isOpen, steps: [{ devices: ['Đèn'], power: 'off' }] },
    { name: 'Tối', steps: [on('Quạt'), on('Đèn', { at: '+8m' }), { devices: ['Quạt'], power: 'off', at: '+9m' }] },
    { name: 'Bể', steps: [on('Bơm bể')], until: isOpen },
  ]
  for (const routine of routines) await call('save_routine', routine)
  await call('update_schedule', { id: 'Nghỉ', paused: true })
  for (const scene of ['Tối', 'Bể']) await call('activate_scene', { scene })
  await call('control_home', on('Bơm', { duration: '9m' }))
  await call('control_home', { devices: ['Bơm'], power: 'off', duration: '8m' })
  return { token, schedules: (await call('list_schedules')).schedules }
}

/** The clock must stand within five minutes of `makeRoutines`. */
export async function expectRoutinesToRun(t, gateway, { user }, { token, schedules }, skip) {
  const call = await assistant(t, gateway, token)
  const promised = (rows) => rows.map(({ id, name, runsAt, endsAt, paused }) => [id, name, runsAt, endsAt, paused])
  t.same(promised((await call('list_schedules')).schedules), promised(schedules), 'ids and times are the same')
  t.match(await call('list_schedules', { id: 'Hoàng hôn' }), { schedules: [{ runsAt: /^2027-06-21T1[89].*\+09:00$/ }] })

  const powers = () => ['Bơm', 'Bơm bể', 'Quạt', 'Đèn'].map((label) => user.device(label).get(1)[0])
  for (const label of ['Bơm bể', 'Quạt']) user.device(label).set([1, 1])
  t.match(await call('undo'), { note: /stands again/ })
  t.same(powers(), [1, 1, 1, 0], 'undo brings back the hold that was there before')

  const lastEndsAt = Math.max(...schedules.filter(({ name }) => !name).map(({ endsAt }) => Date.parse(endsAt)))
  skip(lastEndsAt + 1000 - Date.now())
  await eventually('the later steps and the ends', () => String(powers()) === '0,1,0,1')
  user.device('Phao').set([51, 1])
  await eventually('the until', () => powers()[1] === 0)
  t.same(powers(), [0, 0, 0, 1], 'and the paused routine has not run')
}
