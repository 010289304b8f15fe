import { en } from './en.js'
import { vi } from './vi.js'

export const noticeTexts = { en, vi }

export type NoticeLanguage = keyof typeof noticeTexts
export type NoticeTexts = typeof en
