import process from 'node:process'
import { URL } from 'node:url'
import { Pool } from 'undici'

const cloud = new URL(process.env.IOT_API_BASE_URL)
const pool = new Pool(cloud.origin)
const headers = { 'x-header-apikey': process.env.IOT_API_KEY }
const base = cloud.pathname.replace(/\/$/, '')

/** The one cloud call that `get_device_state` needs, as a tool result. */
export async function deviceState(uuid) {
  const { body } = await pool.request({ method: 'GET', path: `${base}/iot-core/state/devId/${uuid}`, headers })
  const state = await body.json()
  return { content: [{ type: 'text', text: JSON.stringify(state) }], structuredContent: state }
}
