import type { help as english } from './en.js'

export const help: typeof english = {
  title: 'Ngôi nhà và trợ lý của bạn',
  lead: 'Nhờ ChatGPT, Claude hay trợ lý khác trông nom nhà thông minh bằng lời nói thường ngày. Quyền quyết định vẫn là của bạn.',
  connect: {
    title: 'Cách kết nối',
    add: 'Trong phần cài đặt của trợ lý, tìm mục “Trình kết nối” (Connectors) hoặc “Ứng dụng” (Apps) rồi thêm mới.',
    paste: 'Khi được hỏi địa chỉ, hãy dán dòng này:',
    local: 'Địa chỉ này chỉ dùng được cho ứng dụng trên máy tính này.',
    signIn: 'Trang đăng nhập sẽ mở ra. Hãy dùng email và mật khẩu của ứng dụng nhà thông minh.',
    project: 'Nếu được hỏi dự án, hãy nhập tên ngắn do nhà cung cấp cấp cho bạn.',
    rights:
      'Chọn “Chỉ xem” nếu bạn chỉ muốn trợ lý xem. Chỉ chọn “Cho phép mở khoá” khi muốn trợ lý mở được cửa và cổng.',
  },
  say: {
    title: 'Nói gì với trợ lý',
    lead: 'Hãy dùng tên phòng và thiết bị của nhà bạn.',
    groups: [
      {
        title: 'Làm ngay',
        examples: {
          lights: 'Tắt đèn phòng khách.',
          undo: 'Trả lại như lúc nãy.',
          cool: 'Bật điều hoà phòng khách 25 độ.',
          locked: 'Cửa chính khoá chưa?',
          scene: 'Chạy kịch bản xem phim.',
        },
      },
      {
        title: 'Hẹn giờ',
        examples: {
          pump: 'Bật bơm 15 phút.',
          daily: 'Cứ 6 giờ chiều hằng ngày thì đóng rèm.',
          when: 'Khi cửa mở thì bật đèn hiên.',
          cancel: 'Huỷ hẹn giờ của bơm.',
          past: 'Hôm nay bạn đã bật tắt những gì?',
        },
      },
      {
        title: 'Lịch tự động',
        examples: {
          sleep: 'Cứ 10 giờ tối thì bật điều hoà phòng ngủ 26 độ, 1 giờ sáng lên 28 độ, 5 giờ sáng thì tắt.',
          dusk: 'Bật đèn ngủ 30% từ lúc mặt trời lặn đến 22:30.',
          doorLeftOpen: 'Báo tôi khi cửa mở quá 5 phút.',
          reading: 'Khi tôi nói “đọc sách” thì bật đèn cây 90%.',
          away: 'Tạm dừng tất cả lịch trong một tuần.',
        },
      },
    ],
    doors: 'Cửa và cổng chỉ mở khi bạn gọi đúng tên nó hoặc tên kịch bản có nó, không bao giờ mở theo hẹn giờ.',
  },
  sees: {
    title: 'Trợ lý thấy được gì',
    points: [
      'Nhà, phòng, thiết bị và kịch bản của bạn, cùng tên và thông tin của chúng.',
      'Những gì thiết bị báo về, như bật hay tắt, nhiệt độ, cửa đang mở hay có chuyển động.',
      'Các lịch hẹn, và những việc trợ lý đã làm trong 30 ngày qua.',
      'Hồ sơ tài khoản nhà thông minh của bạn, nhưng không bao giờ thấy mật khẩu.',
    ],
    company:
      'Những gì trợ lý đọc sẽ được gửi tới công ty vận hành trợ lý đó, giống như phần còn lại của cuộc trò chuyện.',
  },
  back: {
    title: 'Cách thu hồi quyền',
    devices: ['Giữ riêng một thiết bị', 'Ẩn nó đi, hoặc chỉ cho trợ lý xem.'],
    routines: ['Tạm dừng hoặc xoá lịch tự động', 'Xem nhà bạn sẽ tự làm gì trong bảy ngày tới.'],
    account: ['Ngắt kết nối một trợ lý', 'Có hiệu lực ngay. Nếu mất điện thoại, hãy bấm “Ngắt tất cả”.'],
    chats: 'Ngắt kết nối không xoá các cuộc trò chuyện cũ. Hãy xoá chúng trong trợ lý.',
  },
}
