import type { AskedRoutine } from './requests/asked.js'

/** The demo home's routines. `/help` gives each as an example, and they change no device that its other examples name. */
export const demoRoutines = {
  sleep: {
    name: 'Điều hoà ban đêm',
    at: '22:00',
    repeat: 'daily',
    steps: [
      { devices: ['Điều hoà phòng ngủ'], power: 'on', temperature: 26 },
      { at: '01:00', devices: ['Điều hoà phòng ngủ'], temperature: 28 },
      { at: '05:00', devices: ['Điều hoà phòng ngủ'], power: 'off' },
    ],
  },
  dusk: {
    name: 'Hoàng hôn',
    at: 'sunset',
    repeat: 'daily',
    steps: [{ devices: ['Đèn ngủ'], brightness: 30, duration: 'until 22:30' }],
  },
  doorLeftOpen: {
    name: 'Nhắc đóng cửa',
    when: [{ device: 'Cảm biến cửa', state: 'contact=open', for: '5m' }],
    steps: [{ notify: 'Cửa đã mở 5 phút' }],
  },
  reading: { name: 'Đọc sách', steps: [{ devices: ['Đèn cây'], brightness: 90 }] },
} satisfies Record<string, AskedRoutine & { name: string }>
