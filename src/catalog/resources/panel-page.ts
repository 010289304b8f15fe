import { readAsset } from '../../base/assets.js'

export interface PanelApp {
  /** Hosts cache the page by its URI, so the URI changes with the content. */
  uri: string
  html: string
  script: string
  style: string
}

let built: PanelApp | undefined

/** The MCP App as the build made it. */
export function panelApp(): PanelApp {
  return (built ??= readPanel())
}

function readPanel(): PanelApp {
  const { text: html, hash } = readAsset('panel.html')
  const inside = (tag: string): string =>
    html.slice(html.indexOf(`<${tag}>`) + `<${tag}>`.length, html.indexOf(`</${tag}>`))
  return { uri: `ui://iot-cloud-mcp/panel-${hash}.html`, html, script: inside('script'), style: inside('style') }
}
