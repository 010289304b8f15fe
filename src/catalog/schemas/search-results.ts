import type { Found } from '../../home/inventory/search.js'
import { nameOf } from '../../home/devices/appliances.js'
import { slimDevice, slimGroup, slimLocation } from './records.js'

/** How `search` and `fetch` cite a record. The URL opens it in the playground. */
export function citation({ kind, record }: Found, baseUrl: string): { id: string; title: string; url: string } {
  return {
    id: `${kind}:${record.uuid}`,
    title: nameOf(record),
    url: `${baseUrl}/playground#${kind}:${encodeURIComponent(record.uuid)}`,
  }
}

export function slimFields({ kind, record }: Found): ReturnType<typeof slimLocation> {
  return kind === 'device' ? slimDevice(record) : kind === 'group' ? slimGroup(record) : slimLocation(record)
}
