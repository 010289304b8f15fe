import type { Client } from '@modelcontextprotocol/client'
import type { VNode } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import { hostApp, loadPanel, type Opening } from './app-host.js'
import { text } from './texts.js'
import { useLoaded } from './use-loaded.js'

export function PanelFrame({ client, opening }: { client: Client; opening: Opening }): VNode {
  const frame = useRef<HTMLIFrameElement>(null)
  const { value: app, placeholder } = useLoaded(() => loadPanel(client, opening))

  useEffect(() => {
    const life = new AbortController()
    if (app && frame.current) void hostApp(frame.current, client, app, life.signal)
    return () => life.abort()
  }, [app])

  return app ? <iframe ref={frame} class="panel-frame" title={text.panelTitle} sandbox="allow-scripts" /> : placeholder
}
