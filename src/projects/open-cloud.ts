import type { DemoCloud } from '../demo/cloud.js'
import { RogoClient, type RogoClientOptions } from '../rogo/client.js'
import type { Settings } from '../settings/config.js'

export const REJECTED_KEY_ADVICE =
  'Check the key in IOT_API_KEY or PROJECTS_FILE, and that IOT_API_BASE_URL is the service that issued it. ' +
  "Docker Compose expands $ in .env, so that ab$cd arrives as ab: write such a key in single quotes, as 'ab$cd'."

export interface OpenCloud {
  cloud: RogoClient
  demoCloud?: DemoCloud
  close: () => Promise<void>
}

/** Opens a client for the cloud that the settings name. In demo mode, it first starts a simulated cloud. */
export async function openCloud(settings: Settings, onAnswer?: RogoClientOptions['onAnswer']): Promise<OpenCloud> {
  const { demo, IOT_API_BASE_URL = '', IOT_API_TIMEOUT } = settings
  const demoCloud = demo ? await (await import('../demo/cloud.js')).startDemoCloud({}) : undefined
  const cloud = new RogoClient({ baseUrl: demoCloud?.url ?? IOT_API_BASE_URL, timeoutMs: IOT_API_TIMEOUT, onAnswer })
  async function close(): Promise<void> {
    await cloud.close()
    await demoCloud?.close()
  }
  return { cloud, demoCloud, close }
}
