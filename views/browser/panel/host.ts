import { App, applyDocumentTheme, type McpUiHostContext } from '@modelcontextprotocol/ext-apps'
import { contentOf } from '../common/results.js'
import { setLanguage } from './texts.js'

/** Our design tokens, and the host's variables that replace them where it has some. */
const hostTokens = {
  '--surface': '--color-background-primary',
  '--page': '--color-background-secondary',
  '--text': '--color-text-primary',
  '--muted': '--color-text-secondary',
  '--font': '--font-sans',
} as const

export const app = new App({ name: 'iot-cloud-mcp panel', version: VERSION })

/** The panel's only way to the home. */
export async function callTool<Content>(name: string, args: object): Promise<Content> {
  return contentOf<Content>(await app.callServerTool({ name, arguments: { ...args } }))
}

export function followHost({ theme, styles, locale, safeAreaInsets: insets }: McpUiHostContext = {}): void {
  const { style } = document.documentElement
  if (theme) applyDocumentTheme(theme)
  for (const [token, variable] of Object.entries(hostTokens))
    style.setProperty(token, styles?.variables?.[variable] ?? null)
  if (insets) style.padding = `${insets.top}px ${insets.right}px ${insets.bottom}px ${insets.left}px`
  setLanguage(locale ?? navigator.language)
}
