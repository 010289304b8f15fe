import type { homes as english } from './en.js'

export const homes: typeof english = {
  title: 'Nhà',
  lead: 'Giờ của lịch tự động tính theo múi giờ của nhà. Giờ mặt trời mọc và lặn tính theo vị trí của nhà.',
  none: 'Tài khoản của bạn chưa có nhà nào. Hãy thêm nhà trong ứng dụng nhà thông minh.',
  timeNow: (time, zone) => `Ở đó bây giờ là ${time} (${zone}).`,
  sources: {
    householder: 'Bạn đã chọn múi giờ này.',
    profile: 'Múi giờ lấy từ hồ sơ của bạn trong ứng dụng nhà thông minh.',
    default: 'Đây là múi giờ mặc định của nhà cung cấp.',
    utc: 'Hồ sơ của bạn ghi UTC, thường là do chưa từng được đặt. Nếu giờ sai, hãy chọn múi giờ.',
    unknown: 'Chưa rõ múi giờ nên không đặt được lịch theo giờ trong ngày. Hãy chọn múi giờ.',
  },
  sun: (place, sunrise, sunset) => `Tại ${place}, hôm nay mặt trời mọc lúc ${sunrise} và lặn lúc ${sunset}.`,
  noSun: (place) => `Tại ${place}, hôm nay mặt trời không mọc hoặc không lặn.`,
  noPlace: 'Chưa rõ vị trí nên không đặt được lịch theo mặt trời.',
  cityZone: (city, zone) => `Đồng hồ ở ${city} đang chỉ giờ khác. Nếu nhà ở đó, hãy chọn múi giờ ${zone}.`,
  zone: 'Múi giờ',
  automatic: 'Tự động',
  city: 'Thành phố gần nhất',
  noCity: 'Chưa chọn',
  coordinates: 'Hoặc toạ độ',
  coordinatesHint: 'Vĩ độ và kinh độ, ví dụ 21.03, 105.85. Hai chữ số thập phân là đủ.',
  save: 'Lưu',
  saved: (home) => `Đã lưu. Từ giờ các lịch của ${home} sẽ theo thiết lập này, kể cả những lần chạy sắp tới.`,
  unknownHome: 'Nhà đó không có trong tài khoản của bạn.',
  problems: {
    zone: 'Chưa lưu. Hãy chọn một múi giờ trong danh sách.',
    city: 'Chưa lưu. Hãy chọn một thành phố trong danh sách.',
    coordinates:
      'Chưa lưu. Hãy ghi vĩ độ (-90 đến 90) rồi kinh độ (-180 đến 180), dùng dấu chấm thập phân, ví dụ 21.03, 105.85.',
    twoPlaces: 'Chưa lưu. Hãy chọn thành phố hoặc nhập toạ độ, đừng dùng cả hai.',
  },
}
