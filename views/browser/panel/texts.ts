import { en } from './texts-en.js'
import { vi } from './texts-vi.js'

export let text = en

export function setLanguage(locale: string): void {
  text = /^vi\b/i.test(locale) ? vi : en
  document.documentElement.lang = text.language
  document.title = text.title
}
