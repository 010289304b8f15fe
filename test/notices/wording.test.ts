import t from 'tap'
import { noticesForAssistant } from '../../src/notices/for-assistants.js'
import { noticeInWords } from '../../src/notices/wording.js'

const kept = (content) => ({ id: 'n', at: 1, delivery: 'sent', ...content })
const pump = { uuid: 'pump', name: 'Bơm' }
const safe = { uuid: 'safe', name: 'Két sắt' }
const routine = { id: 'r1', name: 'Tưới cây' }

t.test("a routine's notice gives each device's state in words", async (t) => {
  const cases = [
    [{ state: { power: 'on', brightness: 40, kelvin: 2700 } }, 'on, brightness 40%', 'đang bật, độ sáng 40%'],
    [{ state: { power: 'off', mode: 'cool', temperature: 25 } }, 'off', 'đang tắt'],
    [{ state: { contact: 'open', batteryPercent: 8 } }, 'open, battery 8%', 'đang mở, pin 8%'],
    [{ state: { lock: 'unlock' } }, 'unlocked', 'chưa khoá'],
    [{ state: { motion: false } }, 'no motion', 'không có chuyển động'],
    [{ state: { temperatureC: 28.4, humidityPercent: 71 } }, '28.4 °C, humidity 71%', '28,4 °C, độ ẩm 71%'],
    [{ state: { power: 'off' }, offline: true }, 'offline', 'mất kết nối'],
    [{ state: { attr900: [1] } }, 'state unknown', 'không rõ trạng thái'],
    [{}, 'state unknown', 'không rõ trạng thái'],
  ] as const
  for (const [device, english, vietnamese] of cases) {
    const notice = kept({ kind: 'routine', routine, text: 'Xem', devices: [{ ...pump, ...device }] })
    t.same(noticeInWords(notice, 'en').lines, ['Xem', `Bơm: ${english}`])
    t.same(noticeInWords(notice, 'vi').lines, ['Xem', `Bơm: ${vietnamese}`])
  }
})

t.test("the gateway's own notices name what they are about", async (t) => {
  const cases = [
    [{ kind: 'end_unconfirmed', devices: [pump] }, /Bơm did not confirm.*keeps trying/, /Bơm chưa xác nhận/],
    [{ kind: 'end_confirmed', devices: [pump] }, /Bơm confirmed/, /Bơm đã xác nhận/],
    [{ kind: 'end_given_up', devices: [pump], more: 3 }, /Bơm and 3 more never.*stopped trying/, /Bơm và 3.*ngừng thử/],
    [{ kind: 'routine_paused', routines: [routine], reason: 'connection_ended' }, /Tưới cây.*no longer/, /không còn/],
    [{ kind: 'routine_stopped', routines: [{ id: 'k7' }], reason: 'loop' }, /Schedule k7.*each other/, /Lịch k7/],
    [{ kind: 'low_battery', devices: [{ ...safe, state: { batteryPercent: 8 } }] }, /Két sắt: battery 8%/, /pin 8%/],
    [{ kind: 'offline', devices: [{ uuid: 'x', name: '' }] }, /A device went offline/, /Một thiết bị/],
    [{ kind: 'limit_reached' }, /60 notices/, /60 thông báo/],
  ] as const
  for (const [content, english, vietnamese] of cases) {
    t.match(noticeInWords(kept(content), 'en').lines.join(' '), english)
    t.match(noticeInWords(kept(content), 'vi').lines.join(' '), vietnamese)
  }
})

t.test("a routine cannot take the title of one of the gateway's warnings", async (t) => {
  const real = noticeInWords(kept({ kind: 'end_confirmed', devices: [pump] }), 'en')
  const imitation = kept({ kind: 'routine', routine: { id: 'r', name: real.title }, text: real.lines[0] })
  t.equal(noticeInWords(imitation, 'en').title, `Routine: ${real.title}`)
})

t.test('an assistant is shown nothing of a hidden device', async (t) => {
  const watcher = { id: 'r2', name: 'Canh két sắt', watches: [safe] }
  const notices = [
    { kind: 'routine', routine, text: 'Két sắt đang mở', devices: [pump, safe] },
    { kind: 'routine', routine: watcher, text: 'Két sắt đang mở' },
    { kind: 'door_opened', devices: [safe], confirmed: true },
    { kind: 'routine_stopped', routines: [routine], reason: 'device_hidden' },
    { kind: 'offline', devices: [safe, pump], more: 2 },
    { kind: 'routine_paused', routines: [watcher, routine], reason: 'connection_ended' },
    { kind: 'routine', routine, text: 'Đã tưới' },
  ].map(kept)
  t.equal(noticesForAssistant(notices, () => false).filter(({ text }) => /két sắt/i.test(text)).length, 5)

  const shown = noticesForAssistant(notices, ({ uuid }) => uuid === 'safe')
  t.notMatch(JSON.stringify(shown), /két|safe|hidden|more/i)
  t.match(shown, { length: 3, 0: { text: /Bơm/ }, 1: { text: /Tưới cây/ }, 2: { text: /Đã tưới/, schedule: 'r1' } })
})
