import { WEEKDAYS } from '../../base/time-words.js'

/** No time is this long, and the patterns should not have to work through an essay. */
const MAX_LENGTH = 100

/**
 * Other ways to write a word, replaced in this order. A Vietnamese word is listed without its accents only where it
 * cannot be another: "toi" may be tối (evening) or tới (next), and "thu" may be Thursday.
 */
const SPELLINGS: [spelling: string, word: string][] = [
  ['thứ ?2|thứ hai|(?<!\\d)t2(?!\\d)|mon|mondays', 'monday'],
  ['thứ ?3|thứ ba|(?<!\\d)t3(?!\\d)|tues?|tuesdays', 'tuesday'],
  ['thứ ?4|thứ tư|(?<!\\d)t4(?!\\d)|weds?|wednesdays', 'wednesday'],
  ['thứ ?5|thứ năm|(?<!\\d)t5(?!\\d)|thu|thurs?|thursdays', 'thursday'],
  ['thứ ?6|thứ sáu|(?<!\\d)t6(?!\\d)|fri|fridays', 'friday'],
  ['thứ ?7|thứ b[ảẩ]y|(?<!\\d)t7(?!\\d)|sat|saturdays', 'saturday'],
  ['chủ nhật|chu nhat|cn|sun|sundays', 'sunday'],
  ['(?:mỗi|hàng|hằng) ngày|(?:every|each) ?day', 'daily'],
  ['ngày thường|weekday|workdays?', 'weekdays'],
  ['cuối tuần|weekend', 'weekends'],
  ['ngày kia|ngày mốt|(?:the )?day after tomorrow', 'overmorrow'],
  ['ngày mai|ngay mai|mai', 'tomorrow'],
  ['hôm nay|hom nay|nay|this(?= morning| afternoon| evening)', 'today'],
  ['tonight', 'today night'],
  ['tuần sau|tuần tới|tới', 'next'],
  ['nửa đêm', 'midnight'],
  ['sáng|in the morning', 'morning'],
  ['trưa', 'midday'],
  ['chiều|in the afternoon', 'afternoon'],
  ['tối|in the evening', 'evening'],
  ['đêm', 'night'],
  ['a\\.m\\.?', 'am'],
  ['p\\.m\\.?', 'pm'],
  ['half an hour|nửa tiếng|nửa giờ', '30 minutes'],
  ['an?(?= (?:minute|hour|day|week))', '1'],
  ['giây|giay|secs?|seconds?', 's'],
  ['phút|phut|mins?|minutes?', 'm'],
  ['giờ|gio', 'h'],
  ['tiếng|tieng|hrs?|hours?', 'hours'],
  ['(?<=\\d ?)(?:ngày|ngay)(?! \\d{4})|days?', 'd'],
  ['tuần|weeks?', 'w'],
  ['sau|after', 'in'],
  ['nữa|from now', 'later'],
  ['lúc|vào|ngày', 'at'],
  ['đến|through|thru', 'to'],
  ['và', 'and'],
]

const REPLACEMENTS = SPELLINGS.map(
  ([spelling, word]) => [new RegExp(`(?<!\\p{L})(?:${spelling})(?!\\p{L})`, 'gu'), word] as const,
)

export const DAY_NAMES = WEEKDAYS.map((name) => name.toLowerCase())

/** The text in lower case, with one spelling for each word. Empty if it is too long to be a time. */
export function plainSpelling(text: string): string {
  const tidy = text.normalize('NFKC').toLowerCase().replace(/[–−]/g, '-').replace(/\s+/g, ' ').trim()
  if (tidy.length > MAX_LENGTH) return ''
  return REPLACEMENTS.reduce((plain, [spelling, word]) => plain.replace(spelling, word), tidy)
}
