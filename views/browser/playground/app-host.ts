import type { CallToolResult, Client } from '@modelcontextprotocol/client'
import {
  AppBridge,
  getToolUiResourceUri,
  PostMessageTransport,
  type McpUiHostContext,
} from '@modelcontextprotocol/ext-apps/app-bridge'
import { PlaygroundError } from './problems.js'
import { identity } from './server.js'
import { text } from './texts.js'

/** The policy that a host gives an app which names no domains: it may run its own inline code, and has no network. */
const APP_POLICY = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">`

export interface Opening {
  name: string
  arguments: Record<string, string>
}

export interface LoadedApp {
  html: string
  opening: Opening
  result: CallToolResult
}

/** Finds the panel as any host does: by the resource that its tool names. */
export async function loadPanel(client: Client, opening: Opening): Promise<LoadedApp> {
  const { tools } = await client.listTools()
  const tool = tools.find(({ name }) => name === 'show_panel')
  const uri = tool && getToolUiResourceUri(tool)
  if (!uri) throw new PlaygroundError(text.noPanel)

  const [{ contents }, result] = await Promise.all([client.readResource({ uri }), client.callTool(opening)])
  const [content] = contents
  if (!content || !('text' in content)) throw new PlaygroundError(text.noPanel)
  return { html: content.text, opening, result }
}

/** Runs an app in a sandboxed frame, until the signal aborts. The frame never sees a token. */
export async function hostApp(
  frame: HTMLIFrameElement,
  client: Client,
  app: LoadedApp,
  signal: AbortSignal,
): Promise<void> {
  const dark = matchMedia('(prefers-color-scheme: dark)')
  const hostContext = (): McpUiHostContext => ({
    theme: dark.matches ? 'dark' : 'light',
    locale: document.documentElement.lang,
    displayMode: 'inline',
  })
  const bridge = new AppBridge(client, identity, { serverTools: {} }, { hostContext: hostContext() })
  dark.addEventListener('change', () => bridge.setHostContext(hostContext()), { signal })
  bridge.addEventListener('sizechange', ({ height }) => {
    if (height) frame.style.height = `${height}px`
  })
  bridge.addEventListener('initialized', () => {
    void bridge.sendToolInput({ arguments: app.opening.arguments }).then(() => bridge.sendToolResult(app.result))
  })

  const view = frame.contentWindow as Window
  await bridge.connect(new PostMessageTransport(view, view))
  signal.addEventListener('abort', () => void bridge.close())
  frame.srcdoc = app.html.replace('<head>', `<head>${APP_POLICY}`)
}
