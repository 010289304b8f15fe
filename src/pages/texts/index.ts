import type { Language } from '../language.js'
import { en } from './en.js'
import { vi } from './vi.js'

export const texts: Record<Language, typeof en> = { en, vi }
