import t from 'tap'
import { texts } from '../../src/pages/texts/index.js'
import { demoRoutines } from '../../src/schedules/demo-routines.js'
import { startHomes } from '../tools/household.js'

const { gateway, signIn } = await startHomes(t, { DEFAULT_PLACE: '21.03,105.85' })

const done = (name) => ({ results: [{ name, status: 'confirmed' }] })
const waits = (name) => ({ results: [{ name, status: 'scheduled' }] })

/** For each example on the page, in its order: the call that it asks for in the demo home, and what comes of it. */
const calls = {
  lights: ['control_home', { room: 'living room', type: 'light', power: 'off' }, done('Đèn trần')],
  undo: ['undo', {}, /"confirmed"/],
  cool: [
    'control_home',
    { room: 'phòng khách', type: 'ac', power: 'on', mode: 'cool', temperature: 25 },
    done('Điều hoà phòng khách'),
  ],
  locked: ['get_home', { type: 'lock' }, /"lock":"lock"/],
  scene: ['activate_scene', { scene: 'xem phim' }, { status: 'sent' }],
  pump: [
    'control_home',
    { devices: ['bơm'], power: 'on', duration: '15m' },
    { ...done('Bơm'), schedule: { endsAt: String } },
  ],
  daily: ['control_home', { devices: ['rèm'], cover: 'close', at: '18:00', repeat: 'daily' }, waits('Rèm cửa')],
  when: [
    'control_home',
    { devices: ['đèn hiên'], power: 'on', whenDevice: 'cảm biến cửa', when: 'contact=open' },
    waits('Đèn hiên'),
  ],
  cancel: ['cancel_schedule', { device: 'bơm' }, { cancelled: [{ says: /Bơm/ }] }],
  past: ['get_activity', {}, /Đèn trần/],
  sleep: ['save_routine', demoRoutines.sleep, /T22:00/],
  dusk: ['save_routine', demoRoutines.dusk, /sunset/],
  doorLeftOpen: ['save_routine', demoRoutines.doorLeftOpen, /5 minutes/],
  reading: ['save_routine', demoRoutines.reading, /Đèn cây/],
  away: ['update_schedule', { all: true, pauseUntil: '7d' }, /"paused":true/],
} as const

t.test('each example on the help page is something that the gateway does', async (t) => {
  const { call } = await signIn()
  for (const [language, { help }] of Object.entries(texts)) {
    const html = await (await fetch(`${gateway.url}/help`, { headers: { 'accept-language': language } })).text()
    const examples = help.say.groups.flatMap(({ examples }) => Object.entries(examples))
    t.same(
      examples.map(([key]) => key),
      Object.keys(calls),
    )
    t.same(
      examples.filter(([, sentence]) => !html.includes(sentence)),
      [],
    )
    t.match(html, `>${gateway.url}/mcp<`)
  }
  for (const [example, [tool, args, expected]] of Object.entries(calls)) {
    const result = await call(tool, args)
    t.match(expected instanceof RegExp ? JSON.stringify(result) : result, expected, example)
  }
})
