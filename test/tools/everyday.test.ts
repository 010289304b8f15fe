import t from 'tap'
import { startHomes } from './household.js'

const { cloud, signIn } = await startHomes(t)
const { client } = await signIn()

const control = (args) => ['control_home', args]
const look = (args) => ['get_home', args]

/**
 * What a person says; a first call that a model wrote for it; the devices that must get a command, and no others; and
 * what the answer must hold. The pump and the desk lamp are called by other words than their labels.
 */
const requests: [string, any[], string[], RegExp?][] = [
  [
    'Tắt đèn phòng khách',
    control({ room: 'phòng khách', type: 'light', power: 'off' }),
    ['Đèn trần', 'Đèn LED dây', 'Đèn cây'],
  ],
  ['Turn off the kitchen light', control({ room: 'kitchen', type: 'light', power: 'off' }), ['Đèn bếp']],
  ['bat den ngu 30%', control({ devices: ['den ngu'], brightness: '30%' }), ['Đèn ngủ']],
  [
    'Cho điều hòa phòng ngủ 25 độ',
    control({ room: 'phòng ngủ', type: 'ac', temperature: 25 }),
    ['Điều hoà phòng ngủ'],
    /"sent"/,
  ],
  [
    'Make the living room a bit cooler',
    control({ room: 'living room', type: 'ac', temperatureChange: -1 }),
    ['Điều hoà phòng khách'],
  ],
  [
    'Dim the living room',
    control({ room: 'living room', type: 'light', brightnessChange: -20 }),
    ['Đèn trần', 'Đèn LED dây'],
  ],
  ['Đổi đèn LED sang màu tím', control({ devices: ['đèn LED'], color: 'tím' }), ['Đèn LED dây']],
  ['Warm light in the bedroom', control({ room: 'bedroom', type: 'light', color: 'warm white' }), ['Đèn ngủ']],
  ['Kéo rèm lại', control({ all: true, type: 'curtain', cover: 'close' }), ['Rèm cửa']],
  ['Turn on the TV', control({ all: true, type: 'tv', power: 'on' }), ['Tivi'], /"sent"/],
  ['Tăng âm lượng tivi', control({ devices: ['tivi'], irKey: 'volume_up' }), ['Tivi']],
  ['Bật máy bơm', control({ devices: ['máy bơm'], power: 'on' }), ['Công tắc sân'], /"name":"Bơm"/],
  ['Bật đèn hiên', control({ devices: ['đèn hiên'], power: 'on' }), ['Công tắc sân'], /"element":1/],
  ['Lock the front door', control({ all: true, type: 'lock', lock: 'lock' }), ['Khoá cửa chính']],
  [
    'Quạt phòng ngủ số lớn nhất',
    control({ room: 'phòng ngủ', type: 'fan', power: 'on', fanSpeed: 'max' }),
    ['Quạt trần'],
  ],
  ['Turn off the desk lamp', control({ devices: ['desk lamp'], power: 'off' }), ['Đèn bàn']],
  [
    'Turn off the lava lamp',
    control({ devices: ['lava lamp'], power: 'off' }),
    [],
    /The names are.*"Quạt trần" in "Phòng ngủ".*"Đèn bàn"/,
  ],
  ['Tắt hết phòng bếp', control({ room: 'phòng bếp', power: 'off' }), ['Đèn bếp'], /skipped.*Tủ lạnh/],
  [
    'Tắt đèn tầng 2 trừ đèn ngủ',
    control({ room: 'tầng 2', type: 'light', except: ['đèn ngủ'], power: 'off' }),
    ['Đèn bàn'],
  ],
  ['Tắt đèn vườn', control({ devices: ['đèn vườn'], power: 'off' }), ['Đèn vườn'], /"offline"/],
  ['Chạy cảnh xem phim', ['activate_scene', { scene: 'xem phim' }], [], /"sent"/],
  ['What scenes do I have?', ['list_scenes', {}], [], /Xem phim/],
  ['Phòng khách bao nhiêu độ?', look({ room: 'phòng khách' }), [], /"temperatureC":28.4/],
  ['Is the door locked?', look({ type: 'lock' }), [], /"lock":"lock"/],
  ['Có cảm biến nào sắp hết pin không?', look({ type: 'sensor' }), [], /"batteryPercent":8\b/],
  ['Bật quạt trần', control({ devices: ['quạt trần'], power: 'on' }), [], /Phòng khách.*Phòng ngủ.*Ask the user/],
  [
    'Turn on the bathroom light',
    control({ room: 'bathroom', type: 'light', power: 'on' }),
    [],
    /The rooms are.*Of type light.*"Đèn vườn"/,
  ],
  ['Mở cổng', control({ devices: ['cổng'], cover: 'open' }), [], /allow_unlock/],
  [
    'Set the living room AC to 10 degrees',
    control({ room: 'living room', type: 'ac', temperature: 10 }),
    [],
    /16–30 °C/,
  ],
  [
    'Make the kitchen light blue',
    control({ room: 'kitchen', type: 'light', color: 'blue' }),
    [],
    /does not take color/,
  ],
  ['Mở rèm một nửa', control({ devices: ['rèm'], cover: '50%' }), [], /close, open, stop/],
]

for (const [said, [name, args], changed, answer = /"confirmed"|"already"|"sent"/] of requests) {
  t.test(said, async (t) => {
    const { content } = await client.callTool({ name, arguments: args })
    t.same(new Set(cloud.commands.map(({ label }) => label)), new Set(changed))
    t.match(content[0].text, answer)
  })
}
