import type { Settings } from '../../settings/config.js'
import { isLoopback } from '../../base/loopback.js'

const ASSISTANTS = [
  'https://chatgpt.com',
  'https://chat.openai.com',
  'https://claude.ai',
  'https://claude.com',
  'https://vscode.dev',
]

/** Decides which browser origins may call the gateway. The gateway's own origin always may. */
export function originPolicy({ BASE_URL, ENABLE_CORS, CORS_ORIGINS }: Settings): (origin: string) => boolean {
  // Any web page can send requests to a server on its visitor's machine. So a local gateway allows few origins by
  // default.
  const local = isLoopback(new URL(BASE_URL).host)
  const fallback = local ? ASSISTANTS : ['*']
  const listed = CORS_ORIGINS?.split(',').map((origin) => origin.trim().replace(/\/$/, '').toLowerCase()) ?? fallback
  const allowed = new Set([BASE_URL, ...(ENABLE_CORS ? listed : [])])
  const allowsLoopback = ENABLE_CORS && local && CORS_ORIGINS === undefined

  return (origin) =>
    allowed.has('*') || allowed.has(origin) || (allowsLoopback && isLoopback(origin.replace(/^https?:\/\//, '')))
}
