import { RefreshCw } from 'lucide'
import type { VNode } from 'preact'
import { useRef } from 'preact/hooks'
import { Icon } from '../shared/icon.js'
import type { Listing, Query } from './listing.js'
import { text } from './texts.js'

const TYPING_PAUSE_MS = 500

export function Toolbar({ listing }: { listing: Listing }): VNode {
  const typing = useRef<number | undefined>(undefined)
  const { overview, query, readAt, loading } = listing
  const rooms = new Set([...listing.rooms, query.room ?? ''].filter(Boolean))
  const time = readAt?.toLocaleTimeString(document.documentElement.lang, { timeStyle: 'short' })

  const filter = (changes: Query): void => void listing.show({ ...listing.query, ...changes, offset: undefined })

  function search(words: string): void {
    clearTimeout(typing.current)
    typing.current = setTimeout(() => filter({ name: words.trim() || undefined }), TYPING_PAUSE_MS)
  }

  return (
    <header class="toolbar">
      <div>
        <h1 tabIndex={-1}>{text.title}</h1>
        <p class="hint">
          {overview && [text.count(overview.total), time && text.readAt(time)].filter(Boolean).join(' · ')}
        </p>
      </div>
      <div class="filters">
        <input
          type="search"
          aria-label={text.search}
          placeholder={text.search}
          onInput={(event) => search(event.currentTarget.value)}
        />
        <select
          aria-label={text.room}
          value={query.room ?? ''}
          onChange={(event) => filter({ room: event.currentTarget.value || undefined })}
        >
          <option value="">{text.allRooms}</option>
          {[...rooms].map((room) => (
            <option key={room} value={room}>
              {room}
            </option>
          ))}
        </select>
        <button
          class="button small square"
          aria-label={text.refresh}
          aria-busy={loading}
          onClick={() => listing.refresh()}
        >
          <Icon of={RefreshCw} />
        </button>
      </div>
    </header>
  )
}
