export const root = document.querySelector('#playground') as HTMLElement

/** What the template tells the script about the gateway. */
export const { pageUrl, mcpUrl } = root.dataset as { pageUrl: string; mcpUrl: string }

export const revokeUrl = new URL('revoke', pageUrl)

export const identity = { name: 'iot-cloud-mcp playground', version: VERSION }
