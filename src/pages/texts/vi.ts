import type { en } from './en.js'

export const vi: typeof en = {
  nav: { label: 'Trang', playground: 'Dùng thử', account: 'Tài khoản', docs: 'API' },
  demo: { title: 'Nhà mẫu', body: 'Các thiết bị đều là mô phỏng. Đăng nhập bằng:' },
  credentials: {
    project: 'Dự án',
    projectHint: 'Tên ngắn do nhà cung cấp nhà thông minh cấp cho bạn.',
    email: 'Email',
    password: 'Mật khẩu',
    failures: {
      missing_fields: 'Hãy điền đủ các ô để đăng nhập.',
      wrong_password: 'Email hoặc mật khẩu không đúng. Hãy dùng tài khoản trong ứng dụng nhà thông minh của bạn.',
      disabled: 'Tài khoản này đã bị vô hiệu hoá. Hãy liên hệ nhà cung cấp để mở lại.',
      throttled: 'Đăng nhập sai quá nhiều lần. Hãy chờ rồi thử lại.',
      cloud_unreachable: 'Không kết nối được tới đám mây nên chưa kiểm tra được mật khẩu. Hãy thử lại sau ít phút.',
      key_rejected: 'Đám mây từ chối khoá dự án của máy chủ này. Hãy báo nhà cung cấp: chỉ họ mới sửa được.',
      unknown_project: 'Không có dự án nào mang tên này. Hãy kiểm tra lại chính tả.',
    },
    retryIn: (minutes) => `Bạn có thể thử lại sau ${minutes} phút.`,
  },
  login: {
    title: 'Đăng nhập',
    heading: ['Kết nối ', ' với nhà của bạn'],
    lead: 'Ứng dụng này sẽ xem và điều khiển được thiết bị của bạn, nhưng không bao giờ thấy mật khẩu.',
    rights: 'Quyền của ứng dụng',
    readOnly: 'Chỉ xem',
    readOnlyHint: 'Xem được thiết bị, không thay đổi được gì.',
    allowUnlock: 'Cho phép mở khoá',
    allowUnlockHint: 'Mở được khoá cửa và cổng.',
    allow: 'Đăng nhập và cho phép',
    deny: 'Huỷ',
    returnTo: 'Bạn sẽ được đưa về',
    caution: 'Chỉ tiếp tục nếu chính bạn đã yêu cầu kết nối.',
  },
  message: {
    stale: {
      title: 'Trang đăng nhập đã hết hạn',
      body: 'Trang này đã mở quá lâu hoặc đã được dùng. Hãy quay lại trợ lý và bắt đầu lại từ đó.',
    },
    refused: {
      title: 'Yêu cầu bị từ chối',
      body: 'Ứng dụng đưa bạn tới đây đã gửi một yêu cầu không hợp lệ. Chưa có gì được chia sẻ. Hãy quay lại trợ lý và bắt đầu lại.',
    },
    unavailable: {
      title: 'Tạm thời gián đoạn',
      body: 'Máy chủ chưa thể xử lý lúc này. Các trợ lý của bạn vẫn được kết nối. Hãy thử lại sau giây lát.',
    },
  },
}
