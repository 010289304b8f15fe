import type { Client } from '@modelcontextprotocol/client'
import type { VNode } from 'preact'
import { contentOf } from '../common/results.js'
import { Code } from './code.js'
import { PanelFrame } from './panel-frame.js'
import { text } from './texts.js'
import { useLoaded } from './use-loaded.js'

/** The `get_home` argument that narrows the panel to each kind of search result. */
const filters = { device: 'name', group: 'room', location: 'location' }

export interface ItemId {
  kind: keyof typeof filters
  uuid: string
}

export function parseItemId(place: string): ItemId | undefined {
  const [, kind, uuid] = /^(device|group|location):(.+)$/.exec(place) ?? []
  return uuid ? { kind: kind as ItemId['kind'], uuid } : undefined
}

/** Where the `url` of a search result leads: the item's controls, and its record. */
export function Item({ client, kind, uuid }: { client: Client } & ItemId): VNode {
  const { value: item, placeholder } = useLoaded(async () => {
    const result = await client.callTool({ name: 'fetch', arguments: { id: `${kind}:${uuid}` } })
    return contentOf<{ title: string; text: string }>(result)
  })
  if (!item) return placeholder

  return (
    <>
      <header class="item-part">
        <h2>{item.title}</h2>
        <span class="badge">{text.kinds[kind]}</span>
      </header>
      <PanelFrame client={client} opening={{ name: 'get_home', arguments: { [filters[kind]]: uuid } }} />
      <div class="item-part">
        <Code source={item.text} />
      </div>
    </>
  )
}
