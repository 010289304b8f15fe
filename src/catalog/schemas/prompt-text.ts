import { quote } from '../../home/answers/error-messages.js'
import type { PromptMessage } from '../define.js'

export function userSays(...sentences: string[]): PromptMessage[] {
  return [{ role: 'user', content: { type: 'text', text: [...sentences, 'Answer in my language.'].join(' ') } }]
}

export function atLocation(location: string | undefined): string {
  return location === undefined ? '' : ` at the location named ${quote(location)}`
}
