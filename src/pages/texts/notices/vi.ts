import { MAX_PHONES } from '../../../notices/phone.js'
import type { notices as english } from './en.js'

export const notices: typeof english = {
  title: 'Thông báo',
  lead: 'Lịch tự động và hệ thống có thể gửi tin tới điện thoại của bạn. Hãy nói với trợ lý: “Báo tôi nếu cửa mở quá 5 phút.”',
  noAlarm:
    'Đây không phải hệ thống báo động. Thông báo có thể đến muộn hoặc không đến. Đừng dựa vào nó để bảo đảm an toàn cho bất kỳ ai.',

  phones: 'Điện thoại',
  noPhones: 'Chưa có điện thoại nào đăng ký, nên thông báo chỉ hiện ở trang này.',
  otherPhone: 'Điện thoại hoặc máy tính',
  thisPhone: 'Máy này',
  added: 'Đã đăng ký:',
  remove: 'Gỡ',
  signUp: 'Đăng ký điện thoại này',
  sendTest: 'Gửi thử',
  needsScript: 'Cần bật JavaScript để đăng ký điện thoại. Các phần khác của trang vẫn dùng được.',
  hints: {
    unsupported:
      'Trình duyệt này không nhận được thông báo ở đây. Trên iPhone hoặc iPad, hãy làm theo các bước bên dưới.',
    blocked:
      'Trang này chưa được phép gửi thông báo. Hãy cho phép trong cài đặt của trình duyệt hoặc điện thoại, rồi thử lại.',
    failed:
      'Trình duyệt không đăng ký được với dịch vụ thông báo. Hãy kiểm tra mạng, thoát chế độ ẩn danh, rồi thử lại.',
  },
  iphone: 'Trên iPhone hoặc iPad',
  iphoneLead: 'Apple chỉ cho nhận thông báo từ Màn hình chính, với iOS 16.4 trở lên.',
  iphoneSteps: [
    'Mở trang này bằng Safari, chạm Chia sẻ, rồi Thêm vào Màn hình chính.',
    'Mở biểu tượng mới trên Màn hình chính và đăng nhập ở đó.',
    'Chạm “Đăng ký điện thoại này” và cho phép thông báo.',
  ],

  recent: '30 ngày qua',
  none: 'Chưa có thông báo nào.',
  zone: (zone) => `Giờ tính theo ${zone}.`,
  sentMeans: '“Đã gửi” nghĩa là dịch vụ thông báo của điện thoại đã nhận tin.',
  deliveries: {
    sent: 'Đã gửi',
    queued: 'Chưa gửi xong',
    no_phone: 'Chưa đăng ký điện thoại',
    failed: 'Không gửi được',
    expired: 'Quá một giờ không gửi được',
  },

  topicsTitle: 'Cảnh báo của hệ thống',
  topicsLegend: 'Báo cho tôi khi',
  topicsHint: 'Muốn ngừng thông báo của một lịch tự động, hãy tạm dừng hoặc xoá lịch đó.',
  topics: {
    ends: ['Hẹn giờ không kết thúc được', 'Ví dụ, máy bơm không xác nhận lệnh tắt trong hai phút.'],
    routines: ['Lịch tự động bị dừng hoặc tạm dừng', 'Hệ thống làm vậy khi lịch không thể chạy được nữa.'],
    doors: ['Trợ lý mở cửa', 'Gồm cả cổng và khoá.'],
    assistants: ['Có trợ lý mới kết nối', 'Nhờ vậy bạn biết nếu người khác có mật khẩu của bạn.'],
    battery: ['Pin yếu', 'Chỉ áp dụng cho nhà đã bật lịch sử.'],
    offline: ['Thiết bị mất kết nối một giờ', 'Chỉ áp dụng cho nhà đã bật lịch sử.'],
  },
  save: 'Lưu',

  problems: {
    bad_endpoint:
      'Chưa đăng ký được vì trình duyệt không đưa ra địa chỉ nhận tin hợp lệ. Hãy tải lại trang rồi thử lại.',
    unknown_push_service:
      'Trình duyệt này dùng một dịch vụ thông báo mà hệ thống không cho phép. Hãy thử trình duyệt khác, hoặc báo cho đơn vị vận hành.',
    bad_keys: 'Chưa đăng ký được vì trình duyệt không đưa ra khoá hợp lệ. Hãy tải lại trang rồi thử lại.',
    too_many_phones: `Bạn chỉ có thể đăng ký tối đa ${MAX_PHONES} điện thoại. Hãy gỡ bớt một máy rồi thử lại.`,
  },
  banners: {
    signedUp: 'Đã đăng ký điện thoại này. Hãy gửi thử để kiểm tra.',
    removed: 'Điện thoại đó sẽ không nhận thông báo nữa.',
    saved: 'Đã lưu.',
    testQueued: 'Thông báo thử đang được gửi tới điện thoại của bạn.',
    testNeedsPhone: 'Hãy đăng ký một điện thoại trước.',
    tooManyTests: 'Hôm nay bạn đã gửi thử nhiều lần. Hãy thử lại vào ngày mai.',
    testFailed: 'Lúc này chưa gửi thử được. Hãy thử lại sau giây lát.',
  },
}
