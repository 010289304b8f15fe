import { en } from './texts-en.js'
import { vi } from './texts-vi.js'

export let text = en

export function setLanguage(locale: string): void {
  const language = /^vi\b/i.test(locale) ? 'vi' : 'en'
  text = { en, vi }[language]
  document.documentElement.lang = language
  document.title = text.title
}
