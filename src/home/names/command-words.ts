import type { Phrases } from './words.js'

/** The words of a spoken command that say what to do, and not to which device. */
export const commandWords = {
  /** They stand before the device: `hãy tắt` in `hãy tắt đèn bếp`. */
  opening: {
    vi: `hãy, làm ơn, vui lòng, giúp, giúp tôi, giúp mình, cho, bật, tắt, mở, đóng, khoá, kéo, hạ, dừng, ngắt, chỉnh,
      đặt, để, đổi, chuyển, tăng, giảm, độ sáng, âm lượng, chạy, kích hoạt, hẹn giờ, kịch bản, ngữ cảnh, cảnh`,
    en: `please, can you, could you, turn, switch, put, shut, on, off, up, down, open, close, lock, unlock, stop, start, set,
      make, change, dim, brighten, raise, lower, run, activate, scene`,
  },
  /** One of them ends the device's name: `to` in `set the lamp to 40%`. */
  closing: {
    vi: 'lên, xuống, lại, đi, sang, thành, màu, lúc, giúp, giùm, dùm, nhé, nha, với',
    en: 'on, off, up, down, to, for, at, please, now, scene',
  },
} satisfies Record<string, Phrases>

/** With one of these, a word for a kind means every device of that kind. */
export const allWords: Phrases = { vi: 'tất cả, toàn bộ, hết, mọi', en: 'all, every' }
