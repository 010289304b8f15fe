import type { en } from './en.js'

const decimal = (number: string): string => number.replace('.', ',')

export const vi: typeof en = {
  readings: {
    power: { on: 'đang bật', off: 'đang tắt' },
    contact: { open: 'đang mở', closed: 'đang đóng' },
    lock: { lock: 'đang khoá', unlock: 'chưa khoá' },
    cover: { open: 'đang mở', close: 'đang đóng', stop: 'đã dừng', moving: 'đang di chuyển' },
    coverPercent: (percent) => `ở mức ${percent}%`,
    smoke: { true: 'có khói', false: 'không có khói' },
    motion: { true: 'có chuyển động', false: 'không có chuyển động' },
    presence: { true: 'có người', false: 'không có người' },
    brightness: (percent) => `độ sáng ${percent}%`,
    mode: { auto: 'tự động', cool: 'làm mát', dry: 'hút ẩm', heat: 'sưởi', fan: 'chỉ quạt' },
    temperature: (degrees) => `đặt ${decimal(degrees)} °C`,
    temperatureC: (degrees) => `${decimal(degrees)} °C`,
    humidityPercent: (percent) => `độ ẩm ${percent}%`,
    lux: (lux) => `${lux} lux`,
    batteryPercent: (percent) => `pin ${percent}%`,
  },
  stopReasons: {
    connection_ended: 'Trợ lý đã đặt lịch này không còn kết nối.',
    connection_view_only: 'Trợ lý đã đặt lịch này giờ chỉ được xem nhà bạn.',
    device_hidden: 'Một thiết bị mà lịch cần đã bị ẩn khỏi trợ lý.',
    device_view_only: 'Trợ lý không còn được điều khiển một thiết bị mà lịch cần.',
    device_gone: 'Một thiết bị mà lịch cần không còn trong nhà bạn.',
    loop: 'Các lịch liên tục kích hoạt lẫn nhau.',
    too_many_runs: 'Hôm nay lịch đã chạy quá nhiều lần.',
    cannot_run: 'Lịch không thể chạy được nữa.',
  },
  unknownState: 'không rõ trạng thái',
  offlineState: 'mất kết nối',
  someDevice: 'Một thiết bị',
  someAssistant: 'Một trợ lý',
  unnamedRoutine: (id) => `Lịch ${id}`,
  routineTitle: (name) => `Lịch: ${name}`,
  andMore: (count) => `và ${count} mục khác`,

  titles: {
    end_unconfirmed: 'Hẹn giờ chưa kết thúc được',
    end_confirmed: 'Hẹn giờ đã kết thúc',
    end_given_up: 'Hẹn giờ không kết thúc được',
    routine_stopped: 'Một lịch tự động đã bị dừng',
    routine_paused: 'Một lịch tự động đã bị tạm dừng',
    door_opened: 'Trợ lý đã mở cửa',
    assistant_connected: 'Có trợ lý mới kết nối',
    low_battery: 'Pin yếu',
    offline: 'Thiết bị mất kết nối',
    limit_reached: 'Quá nhiều thông báo',
    test: 'Thông báo thử',
  },
  doorUnconfirmedTitle: 'Trợ lý có thể đã mở cửa',
  aboutDevices: {
    end_unconfirmed: (devices) =>
      `${devices} chưa xác nhận khi hết giờ hẹn, nên có thể vẫn đang chạy hoặc đang mở. Hệ thống vẫn đang thử lại. Bạn hãy kiểm tra.`,
    end_confirmed: (devices) => `${devices} đã xác nhận kết thúc hẹn giờ.`,
    end_given_up: (devices) =>
      `${devices} không xác nhận khi hết giờ hẹn, nên có thể vẫn đang chạy hoặc đang mở. Hệ thống đã ngừng thử lại. Bạn hãy kiểm tra.`,
    offline: (devices) => `${devices} đã không phản hồi trong một giờ.`,
  },
  doorOpened: (client, doors) => `${client} đã mở ${doors}.`,
  doorUnconfirmed: (client, doors) => `${client} đã gửi lệnh mở ${doors}, nhưng thiết bị chưa xác nhận.`,
  connected: {
    view: (client) => `${client} giờ có thể xem nhà bạn.`,
    control: (client) => `${client} giờ có thể xem và điều khiển nhà bạn.`,
    doors: (client) => `${client} giờ có thể xem, điều khiển nhà bạn và mở cửa.`,
  },
  notYou: 'Nếu không phải bạn kết nối, hãy ngắt kết nối ở trang tài khoản và đổi mật khẩu.',
  limitReached: (limit) =>
    `Các lịch của bạn đã gửi ${limit} thông báo trong 24 giờ, là mức tối đa. Thông báo tiếp theo sẽ bị bỏ qua cho đến khi con số này giảm. Cảnh báo của hệ thống vẫn được gửi tới bạn.`,
  test: 'Điện thoại này nhận được thông báo từ nhà bạn.',
}
