import fc from 'fast-check'
import { UnsecuredJWT } from 'jose'
import t from 'tap'
import { cannedCloud } from './setup.js'

const { project, answer } = await cannedCloud(t)
const plain = (value) => JSON.parse(JSON.stringify(value))

t.test('an odd device gets neutral values, and keeps the fields that we do not know', async (t) => {
  const elementInfos = { 1: null, 2: { label: 'Bơm', attrs: ['1', null], attrInfos: [[20, '16', 30], [17, 'x'], 4] } }
  answer([{ uuid: 'a', label: 12, groupId: null, features: 'all', productInfos: [null, '2'], elementInfos, new: [1] }])
  t.strictSame(plain(await project.devices('me')), [
    {
      uuid: 'a',
      userId: 'me',
      label: '12',
      desc: '',
      mac: '',
      locationId: '',
      productId: '',
      productInfos: [0, 2],
      features: [],
      elementIds: [1, 2],
      elementInfos: {
        1: { devType: 0, attrs: [], attrInfos: [] },
        2: { label: 'Bơm', devType: 0, attrs: [1], attrInfos: [[20, 16, 30]] },
      },
      new: [1],
    },
  ])
})

t.test('secrets go at any depth, and a code that is no user’s stays', async (t) => {
  const nested = { list: [{ extraInfo: 'secret', kept: 1 }], user: { code: 'secret' } }
  answer({ uuid: 'a', userId: 'me', code: 'E12', nested, elementInfos: { 1: { extraInfo: 'secret' } } })
  const device = await project.device('me', 'a')
  t.notMatch(JSON.stringify(device), 'secret')
  t.match(device, { code: 'E12', nested: { list: [{ kept: 1 }] } })
  answer([{ userId: 'me', userMode: '1', code: 'secret', profile: { code: 'secret', city: 'Huế' } }])
  t.strictSame(plain(await project.user('me')), { userId: 'me', userMode: 1, profile: { city: 'Huế' } })
})

t.test('bottomless nesting, __proto__ and a byte order mark do no harm', async (t) => {
  const deep = '['.repeat(50_000) + ']'.repeat(50_000)
  answer(`\ufeff[{"uuid":"a","deep":${deep},"__proto__":{"cdev":12,"admin":true}}]`)
  const [device] = await project.devices('me')
  t.equal(device.admin, undefined)
  t.ok(JSON.stringify(device).length < 500)
})

t.test('a record that names another owner is not the user’s', async (t) => {
  answer([
    { uuid: 'mine', thingId: 'mine', userId: 'me' },
    { uuid: 'theirs', thingId: 'theirs', userId: 'them' },
  ])
  for (const list of ['devices', 'locations', 'groups', 'scenes', 'thingStatuses']) {
    t.strictSame(
      (await project[list]('me')).map(({ uuid }) => uuid),
      ['mine'],
      list,
    )
  }
  t.equal(await project.user('somebody'), undefined)
})

t.test('a device that names no owner must be in the user’s own list', async (t) => {
  answer((response, { url }) => {
    const [, uuid] = /device\/me\/?(.*)/.exec(url)
    response.end(JSON.stringify(uuid ? { uuid } : [{ uuid: 'listed' }]))
  })
  t.match(await project.device('me', 'listed'), { uuid: 'listed' })
  t.equal(await project.device('me', 'unlisted'), undefined)
})

t.test('an answer of another shape does not pass for an empty home', async (t) => {
  for (const body of [{ data: [{ uuid: 'a' }] }, { statusCode: 500 }, '"busy"']) {
    answer(body)
    await t.rejects(project.devices('me'), { fault: 'malformed' })
  }
  answer({ statusCode: 400 }, 400)
  await t.rejects(project.devices('me'), { fault: 'refused' })
  await t.rejects(project.deviceState('a'), { fault: 'refused' })
})

t.test('a state holds only its own device, and only values that are wholly numbers', async (t) => {
  const own = { 1: { 1: ['1', '0'], 31: [31, null, 5, 5], 77: [77, 9], note: [1] }, 2: 'broken' }
  answer([
    { devId: 'other', state: { 1: { 1: [1, 1] } } },
    { devId: 'hub', mac: 'aa', time: 1_700_000_000, prevState: {}, state: { a: own, other: { 1: { 3: [3, 1] } } } },
  ])
  t.strictSame(await project.deviceState('a'), {
    mac: 'aa',
    devId: 'a',
    updatedAt: '2023-11-14T22:13:20.000Z',
    state: { a: { 1: { 1: [1, 0], 77: [77, 9] } } },
  })
  t.equal(await project.deviceState('constructor'), undefined)
  answer({ state: { 1: { 1: [1, 1] } } })
  t.match(await project.deviceState('a'), { devId: 'a', state: { a: { 1: { 1: [1, 1] } } } })
})

t.test('a scene step that cannot be read stays visible', async (t) => {
  answer([
    { smartId: 's', userId: 'them', target: '1', targetId: 'a', cmds: { 1: { cmd: [3, 'open'] }, 2: null } },
    { smartId: 's', cmds: 'unknown form' },
  ])
  const unreadable = { cmd: [], delay: 0, reversing: 0 }
  t.strictSame(
    (await project.sceneCommands('me')).map(({ target, cmds }) => ({ target, cmds })),
    [
      { target: 1, cmds: { 1: unreadable, 2: unreadable } },
      { target: 0, cmds: {} },
    ],
  )
})

t.test('a refresh without a new token keeps the old, and one without a user is no refusal', async (t) => {
  answer({ access_token: new UnsecuredJWT({ user_id: 'me', sub: 'firebase' }).encode() })
  t.strictSame(await project.refresh('old'), { userId: 'me', refreshToken: 'old' })
  for (const body of ['', {}, { access_token: 'opaque', refresh_token: 'new' }]) {
    answer(body)
    await t.rejects(project.refresh('old'), { fault: 'malformed' })
  }
})

t.test('no value in any field fails a list or loses its record', async (t) => {
  const fields = 'label features elementIds elementInfos productInfos type cmds status state time'.split(' ')
  const oddFields = fc.dictionary(fc.constantFrom(...fields), fc.jsonValue({ maxDepth: 3 }))
  const lists = ['devices', 'locations', 'groups', 'scenes', 'sceneCommands', 'thingStatuses']
  const property = fc.asyncProperty(oddFields, async (odd) => {
    answer([{ ...odd, uuid: 'a', smartId: 's', thingId: 't' }])
    await project.locationStates('home')
    return (await Promise.all(lists.map((list) => project[list]('me')))).every((records) => records.length === 1)
  })
  await t.resolves(fc.assert(property, { seed: 1, numRuns: 100 }))
})
