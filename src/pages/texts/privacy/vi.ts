import type { privacy as english } from './en.js'

export const privacy: typeof english = {
  title: 'Quyền riêng tư',
  lead: 'Dịch vụ này kết nối các trợ lý AI do bạn chọn với nhà thông minh của bạn. Trang này cho biết dịch vụ lưu những gì về bạn, để làm gì, ai nhận được, lưu bao lâu và cách xoá.',
  operator: {
    title: 'Ai vận hành dịch vụ này',
    named: (name) => `${name} vận hành dịch vụ này và chịu trách nhiệm về dữ liệu được nêu ở đây.`,
    unnamed: 'Đơn vị vận hành máy chủ này chưa cho biết tên. Hãy hỏi nhà cung cấp nhà thông minh của bạn.',
    contact: 'Liên hệ:',
    policy: 'Chính sách quyền riêng tư của đơn vị vận hành',
  },
  stored: {
    title: 'Lưu những gì, để làm gì và trong bao lâu',
    lead: 'Các dữ liệu này đều được mã hoá. Mật khẩu của bạn không bao giờ được lưu mà chỉ được chuyển tới đám mây nhà thông minh để kiểm tra. Dịch vụ không nhận nội dung trò chuyện, chỉ nhận các yêu cầu mà trợ lý gửi thay bạn.',
    howLong: 'Thời gian lưu:',
    kinds: {
      connections: [
        'Kết nối',
        'Mã người dùng của bạn, tên, quyền và lần dùng cuối của từng trợ lý, cùng một mã truy cập do đám mây cấp. Nhờ đó trợ lý làm việc thay bạn mà không cần mật khẩu.',
        'Tới khi bạn ngắt kết nối, hoặc trợ lý không được dùng trong 90 ngày. Ghi chú về việc bạn đã ngắt được giữ 400 ngày, để không trợ lý nào tự chạy lại các lịch của nó.',
      ],
      choices: [
        'Lựa chọn của bạn',
        'Mỗi thiết bị là gì, các tên gọi khác và trợ lý được làm gì với nó. Ngoài ra là múi giờ và vị trí của từng nhà, để tính giờ chạy, giờ mặt trời mọc và lặn.',
        'Tới khi bạn thay đổi.',
      ],
      routines: [
        'Lịch tự động và hẹn giờ',
        'Tên, thiết bị, thời gian, điều kiện, lời nhắn và kết quả các lần chạy gần nhất. Nhờ đó nhà tự làm điều bạn dặn mà không cần trợ lý.',
        'Tới khi chạy xong hoặc bạn xoá. Nếu trợ lý bị ngắt kết nối, lịch sẽ tạm dừng và bị xoá sau 90 ngày.',
      ],
      activity: [
        'Hoạt động',
        'Trợ lý và lịch tự động đã làm gì với thiết bị nào, vào lúc nào, để bạn kiểm tra lại.',
        '30 ngày.',
      ],
      notices: [
        'Thông báo',
        'Các tin mà lịch tự động và dịch vụ này đã gửi cho bạn. Với mỗi điện thoại bạn đăng ký: loại máy, ngôn ngữ, địa chỉ nhận thông báo đẩy và khoá của máy đó.',
        'Thông báo được giữ 30 ngày. Điện thoại được giữ tới khi bạn gỡ hoặc bấm “Ngắt tất cả”.',
      ],
      history: [
        'Lịch sử',
        'Những gì thiết bị đã báo, như nhiệt độ, chuyển động và lúc cửa mở. Dữ liệu này có thể cho biết khi nào nhà có người, nên chỉ được ghi sau khi bạn bật. Thiết bị ẩn không được ghi.',
        '30 ngày. Tắt lịch sử là xoá hết.',
      ],
      signIns: [
        'Đăng nhập',
        'Email của bạn và những gì bạn đã nhập vào biểu mẫu chưa lưu được. Ngoài ra là địa chỉ mạng của bạn ở dạng mã, để cản kẻ dò mật khẩu. Cookie chỉ dùng để giữ phiên đăng nhập, không dùng để theo dõi bạn.',
        'Tối đa 30 phút. Địa chỉ dạng mã được giữ 30 ngày.',
      ],
    },
    logs: 'Máy chủ cũng ghi nhật ký kỹ thuật, gồm địa chỉ mạng, mã người dùng, mã thiết bị và các lệnh đã gửi. Đơn vị vận hành quyết định giữ nhật ký và bản sao lưu trong bao lâu.',
  },
  recipients: {
    title: 'Ai nhận được dữ liệu',
    points: [
      'Các trợ lý bạn kết nối, và công ty vận hành chúng, nhận những gì chúng hỏi: hồ sơ của bạn trong ứng dụng nhà thông minh, tên và trạng thái của nhà, phòng và thiết bị, cùng lịch tự động, hoạt động, thông báo và lịch sử. Chúng không nhận được gì về thiết bị bạn đã ẩn. Sau đó, chính sách riêng của họ được áp dụng.',
      'Đám mây nhà thông minh (Rogo) nhận email và mật khẩu khi bạn đăng nhập, cùng mọi lần đọc trạng thái và mọi lệnh.',
      'Nếu bạn đăng ký điện thoại, dịch vụ thông báo đẩy của trình duyệt (Google, Apple, Mozilla hoặc Microsoft) sẽ chuyển từng thông báo. Nội dung được mã hoá cho riêng máy bạn, nhưng dịch vụ đó biết thời điểm gửi và kích thước.',
      'Đơn vị vận hành đọc được dữ liệu đã lưu và nhật ký, để vận hành dịch vụ và hỗ trợ bạn.',
    ],
    nobodyElse: 'Phần mềm này không gửi dữ liệu của bạn cho ai khác, không có quảng cáo và không có công cụ phân tích.',
  },
  erase: {
    title: 'Cách xoá dữ liệu',
    links: {
      account: ['Ngắt kết nối trợ lý', 'Trợ lý mất quyền truy cập ngay.'],
      'account/routines': ['Xoá lịch tự động', 'Hoặc tạm dừng.'],
      'account/homes': ['Xoá vị trí của nhà', 'Bỏ chọn thành phố và để trống toạ độ.'],
      'account/notices': ['Gỡ điện thoại', 'Máy đó không nhận thông báo nữa.'],
      'account/history': ['Tắt lịch sử', 'Những gì đã ghi sẽ bị xoá.'],
    },
    everything:
      'Để xem hoặc xoá mọi thứ dịch vụ này lưu về bạn, hãy liên hệ đơn vị vận hành và cho biết email bạn dùng để đăng nhập. Việc đó không xoá tài khoản nhà thông minh, nhật ký và bản sao lưu của đơn vị vận hành, hay các cuộc trò chuyện của bạn với trợ lý.',
  },
}
