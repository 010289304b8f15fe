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

/** The built control panel, which is an MCP App. */
export function panelApp(): PanelApp {
  return (built ??= readPanel())
}

/** Maps the panel's URI of an earlier release to the current one, because hosts remember the old URI. */
export function currentUri(uri: string): string {
  return PANEL_URI.test(uri) ? panelApp().uri : uri
}

function readPanel(): PanelApp {
  const { text: html, hash } = readAsset('panel.html')
  const inside = (tag: string): string =>
    html.slice(html.indexOf(`<${tag}>`) + `<${tag}>`.length, html.indexOf(`</${tag}>`))
  return { uri: `ui://iot-cloud-mcp/panel-${hash}.html`, html, script: inside('script'), style: inside('style') }
}
