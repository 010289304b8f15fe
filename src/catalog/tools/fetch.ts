import { Type } from '@sinclair/typebox'
import { GatewayError } from '../../base/errors.js'
import type { Home } from '../../home/home.js'
import type { Found } from '../../home/inventory/search.js'
import { notFound } from '../../home/answers/error-messages.js'
import { defineTool } from '../define.js'
import { citation, slimFields } from '../schemas/search-results.js'
import { wholeDevice } from '../schemas/records.js'
import { Open } from '../schemas/states.js'

export const fetchRecord = defineTool({
  name: 'fetch',
  title: 'Fetch a search result',
  description: 'Read the whole record of one search result.',
  effect: 'read',
  input: Type.Object({ id: Type.String({ description: 'device:, location: or group: and a uuid' }) }),
  output: Type.Object({
    id: Type.String(),
    title: Type.String(),
    text: Type.String({ description: 'The record as JSON' }),
    url: Type.String(),
    metadata: Open('The kind of record, and its slim fields'),
  }),
  async run({ id }, { home, baseUrl }) {
    const found = await find(home, id)
    const text = JSON.stringify(found.kind === 'device' ? wholeDevice(found.record) : found.record)
    return { ...citation(found, baseUrl), text, metadata: { kind: found.kind, ...slimFields(found) } }
  },
})

async function find(home: Home, id: string): Promise<Found> {
  const [, prefix, rest = ''] = /^(\w+):(.+)$/.exec(id.trim()) ?? []
  const [kind, uuid] = [prefix?.toLowerCase(), rest.trim()]
  const isIt = (record: { uuid: string }): boolean => record.uuid === uuid
  if (kind === 'device') return { kind, record: await home.device(uuid) }
  if (kind === 'location') return { kind, record: (await home.locations()).find(isIt) ?? notFound(kind, uuid) }
  if (kind === 'group') return { kind, record: (await home.groups()).find(isIt) ?? notFound(kind, uuid) }
  throw new GatewayError(
    'invalid_arguments',
    'id is device:, location: or group: followed by a uuid, as search gives it.',
  )
}
