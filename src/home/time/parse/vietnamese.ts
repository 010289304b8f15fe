import type { Language } from './language.js'

const DIGITS = ['', 'một', 'hai', 'ba', 'bốn', 'năm', 'sáu', 'bảy', 'tám', 'chín']
/** The forms that a digit takes after the tens, as in "hai mươi mốt" and "mười lăm". */
const AFTER_TENS: Record<number, string[]> = { 1: ['mốt'], 4: ['tư'], 5: ['lăm', 'nhăm'] }
const HOUR = '(?:giờ|gio|h|g)'
const MINUTE = "(?:phút|phut|ph|p|')"

/**
 * A word is listed without its accents only where it cannot be another: "toi" may be tối (evening) or tới (next), and
 * "thu" may be Thursday.
 */
export const vietnamese: Language = {
  phrases: [
    ['thứ ?2|thứ hai|(?<!\\d)t2(?!\\d)', 'monday'],
    ['thứ ?3|thứ ba|(?<!\\d)t3(?!\\d)', 'tuesday'],
    ['thứ ?4|thứ tư|(?<!\\d)t4(?!\\d)', 'wednesday'],
    ['thứ ?5|thứ năm|(?<!\\d)t5(?!\\d)', 'thursday'],
    ['thứ ?6|thứ sáu|(?<!\\d)t6(?!\\d)', 'friday'],
    ['thứ ?7|thứ b[ảẩ]y|(?<!\\d)t7(?!\\d)', 'saturday'],
    ['chủ nhật|chu nhat|cn', 'sunday'],
    ['^(?:chỉ )?(?:một|1) lần$|^không(?: lặp(?: lại)?)?$', 'once'],
    ['năm (\\d{4})', '$1'],
    ['tháng tư', 'tháng 4'],
    ['tháng giêng', 'tháng 1 lunar'],
    ['tháng chạp', 'tháng 12 lunar'],
  ],

  numberWords(number) {
    const [tens, ones] = [Math.floor(number / 10), number % 10]
    if (tens === 0) return [DIGITS[ones]!]
    const start = tens === 1 ? 'mười' : `${DIGITS[tens]} mươi`
    return ones === 0 ? [start] : [DIGITS[ones]!, ...(AFTER_TENS[ones] ?? [])].map((word) => `${start} ${word}`)
  },

  words: [
    ['(?:khi )?(?:bình minh|binh minh|mặt trời (?:mọc|lên)|mat troi moc|rạng đông|trời sáng)', 'sunrise'],
    ['(?:khi )?(?:hoàng hôn|hoang hon|mặt trời lặn|mat troi lan|chập tối|trời tối)', 'sunset'],
    ['^ban đêm$', 'sunset-sunrise'],
    ['^ban ngày$', 'sunrise-sunset'],

    ['^(?:cứ |mỗi |cách )?(.{1,30}) 1 lần', 'every $1'],
    ['(?:mỗi|hàng|hằng|hang) (?:ngày|ngay|sáng|tối|đêm)', 'daily'],
    ['(?:mỗi|hàng|hằng) (?:giờ|tiếng)', 'hourly'],
    ['(?:mỗi|hàng|hằng) tuần', 'weekly'],
    ['(?:mỗi|hàng|hằng) tháng', 'monthly'],
    ['cách ngày|cách nhật', 'every 2 d'],
    ['(?:các )?ngày (?:thường|làm việc|trong tuần)', 'weekdays'],
    ['cuối tuần|cuoi tuan', 'weekends'],
    ['cuối tháng', 'monthly 31'],
    ['luôn luôn|mỗi lần|mỗi khi', 'always'],
    ['mỗi|cứ', 'every'],
    ['trừ', 'except'],

    ['(?:ngày )?(?:mùng |mồng )?(\\d{1,2}) tháng (\\d{1,2})', '$1 month $2'],
    ['(?:ngày )?rằm tháng (\\d{1,2})', 'lunar 15 month $1'],
    ['(?:mùng|mồng) (\\d{1,2}) tết', 'lunar $1 month 1'],
    ['(2\\d|30) tết', 'lunar $1 month 12'],
    ['tết(?: nguyên đán)?', 'lunar 1 month 1'],
    ['rằm|ram', 'lunar 15'],
    ['mùng|mồng|mung|âm lịch|am lich|âm', 'lunar'],
    ['dương lịch', 'solar'],

    ['ngày kia|ngày mốt', 'overmorrow'],
    ['ngày mai|ngay mai|mai', 'tomorrow'],
    ['hôm nay|hom nay|nay', 'today'],
    ['hôm kia', 'ereyesterday'],
    ['(sáng|trưa|chiều|tối|đêm) qua', 'yesterday $1'],
    ['hôm qua|hom qua', 'yesterday'],
    ['bây giờ|hiện tại', 'now'],
    ['(tuần|tháng) này', 'this $1'],
    ['(?<!\\d ?)(tuần|tháng) (?:trước|rồi)', 'last $1'],
    ['^(.{1,30}?) (?:vừa qua|qua|gần đây)$', 'past $1'],
    ['^(?:cho )?(?:đến|tới|den)(?: khi)?', 'until'],
    ['(?<=^từ .{1,40} )tới|đến', 'to'],
    ['(?<!\\d ?)tuần (?:sau|tới)|tới', 'next'],

    ['nửa đêm', 'midnight'],
    ['(?:buổi |rạng )?sáng(?: sớm)?', 'morning'],
    ['(?:buổi )?trưa', 'midday'],
    ['(?:buổi )?chiều', 'afternoon'],
    ['(?:buổi )?tối', 'evening'],
    ['đêm|khuya', 'night'],

    [`(\\d) ?(?:${HOUR} )?(?:rưỡi|ruoi)`, '$1h30'],
    ['(\\d) ?(tiếng|tieng|phút|ngày|tuần) (?:rưỡi|ruoi)', '$1.5 $2'],
    ['tiếng rưỡi', '1.5 tiếng'],
    ['nửa (?:tiếng|giờ)', '30 phút'],
    ['nửa (phút|ngày)', '0.5 $1'],
    [`(\\d) ?${HOUR} ?([0-5]?\\d) ?${MINUTE}(?! ?\\d{1,2} ?(?:s|giây))`, '$1h$2'],
    [`(\\d) ?(?:${HOUR} )?kém`, '$1h less'],
    ['giây|giay', 's'],
    ['phút|phut|(?<=\\d ?)(?:ph|p)(?!\\.m)', 'm'],
    ['(?:tiếng|tieng|giờ) đồng hồ|tiếng|tieng', 'hours'],
    ['giờ|gio|(?<=\\d ?)g', 'h'],
    ['(?<=\\d ?)(?<![:h]\\d\\d ?)(?:ngày|ngay)(?! \\d{4}| \\d{1,2}[/-])', 'd'],
    ['tuần|tuan', 'w'],
    ['tháng', 'month'],

    ['trong(?: vòng)?', 'for'],
    ['sau(?: khi)?', 'after'],
    ['trước(?: khi)?|truoc', 'before'],
    ['cách đây (.{1,30})$', '$1 ago'],
    ['nữa|nua', 'later'],
    ['lúc|luc|vào|ngày|ngay|đúng', 'at'],
    ['từ', 'from'],
    ['và', 'and'],
  ],
}
