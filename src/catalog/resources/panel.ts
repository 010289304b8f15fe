import { panelApp } from './panel-page.js'
import { defineResource } from '../define.js'

const { uri, html } = panelApp()
const mimeType = 'text/html;profile=mcp-app'

// The metadata sets no `domain`, because Claude refuses any domain but its own.
const meta = { ui: { csp: { connectDomains: [], resourceDomains: [] }, prefersBorder: true } }

export const panel = defineResource({
  name: 'panel',
  title: 'Control panel',
  description: 'The page that a host shows for show_panel. It is for people, and tells a model nothing.',
  uri,
  mimeType,
  meta,
  read: () => ({ mimeType, text: html, _meta: meta }),
})
