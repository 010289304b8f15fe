import type { Client } from '@modelcontextprotocol/client'
import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { listings, type Kind } from './entries.js'
import { Explorer } from './explorer.js'
import { Item, parseItemId } from './item.js'
import { PanelFrame } from './panel-frame.js'
import { text } from './texts.js'

/** The tabs, and the view that the URL's fragment names: `#panel`, `#tools/get_home` or `#device:<uuid>`. */
export function Workbench({ client }: { client: Client }): VNode {
  const place = usePlace()
  const item = parseItemId(place)
  const [first = '', ...rest] = place.split('/')
  const kind = Object.hasOwn(listings, first) ? (first as Kind) : undefined
  const currentTab = item ? undefined : (kind ?? 'panel')

  return (
    <div class="card workbench">
      <nav class="tabs" aria-label={text.views}>
        {Object.entries(text.tabs).map(([tab, label]) => (
          <a href={`#${tab}`} aria-current={tab === currentTab}>
            {label}
          </a>
        ))}
      </nav>
      {item ? (
        <Item key={place} client={client} {...item} />
      ) : kind ? (
        <Explorer key={kind} client={client} kind={kind} chosen={rest.join('/')} />
      ) : (
        <PanelFrame client={client} opening={{ name: 'show_panel', arguments: {} }} />
      )}
    </div>
  )
}

function usePlace(): string {
  const [fragment, setFragment] = useState(location.hash)
  useEffect(() => {
    const follow = (): void => setFragment(location.hash)
    addEventListener('hashchange', follow)
    follow()
    return () => removeEventListener('hashchange', follow)
  }, [])

  try {
    return decodeURIComponent(fragment.slice(1))
  } catch {
    return fragment.slice(1)
  }
}
