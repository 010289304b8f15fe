import { readAsset } from '../../base/assets.js'

export interface PanelApp {
  /** Hosts cache the page by its URI, so the URI changes with the content. */
  uri: string
  html: string
  script: string
  style: string
}

const PANEL_URI = /^ui:\/\/iot-cloud-mcp\/panel-[\w-]+\.html$/

let built: PanelApp | undefined

/** The MCP App as the build made it. */
export function panelApp(): PanelApp {
  return (built ??= readPanel())
}

/** Hosts keep the panel's URI from before an upgrade, so each of those stands for today's. */
export function currentUri(uri: string): string {
  return PANEL_URI.test(uri) ? panelApp().uri : uri
}

function readPanel(): PanelApp {
  const { text: html, hash } = readAsset('panel.html')
  const inside = (tag: string): string =>
    html.slice(html.indexOf(`<${tag}>`) + `<${tag}>`.length, html.indexOf(`</${tag}>`))
  return { uri: `ui://iot-cloud-mcp/panel-${hash}.html`, html, script: inside('script'), style: inside('style') }
}
