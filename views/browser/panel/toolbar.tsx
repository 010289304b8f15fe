import { RefreshCw } from 'lucide'
import type { VNode } from 'preact'
import { useRef } from 'preact/hooks'
import { Icon } from '../common/icon.js'
import { clockOf } from './home-time.js'
import type { Listing, Query } from './listing.js'
import { text } from './texts.js'
import type { Timers } from './timers.js'

const TYPING_PAUSE_MS = 500

export function Toolbar({ listing, timers }: { listing: Listing; timers: Timers }): VNode {
  const typing = useRef<number | undefined>(undefined)
  const words = useRef('')
  const { overview, readAt, loading, paused } = listing
  const room = chosenRoom(listing)
  const rooms = new Set([...listing.rooms.sorted(), room].filter(Boolean))
  // The time is on the home's clock, like the timers, or on the browser's if the home's zone is not known.
  const time = readAt && (overview?.now ? clockOf(overview.now) : readAt.toTimeString().slice(0, 'HH:MM'.length))

  function filter(changes?: Query): void {
    clearTimeout(typing.current)
    void listing.show({ ...listing.query, name: words.current || undefined, offset: undefined, ...changes })
  }

  function search(typed: string): void {
    words.current = typed.trim()
    clearTimeout(typing.current)
    typing.current = setTimeout(() => filter(), TYPING_PAUSE_MS)
  }

  function refresh(): void {
    listing.refreshOnRequest()
    timers.refresh()
  }

  return (
    <header class="toolbar">
      <div>
        <h1 tabIndex={-1}>{text.title}</h1>
        <p class="hint">
          {overview && [text.count(overview.total), time && text.readAt(time)].filter(Boolean).join(' · ')}
        </p>
        <p class="paused" role="status">
          {paused && <span class="badge warning">{text.paused}</span>}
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
          value={room}
          onChange={(event) => filter({ room: event.currentTarget.value || undefined })}
        >
          <option value="">{text.allRooms}</option>
          {[...rooms].map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <button class="button small square" aria-label={text.refresh} aria-busy={loading} onClick={refresh}>
          <Icon of={RefreshCw} />
        </button>
      </div>
    </header>
  )
}

/** The panel may have been opened with a uuid, or a name without accents. The answer has the room's own name. */
function chosenRoom({ query, overview, rooms }: Listing): string {
  if (!query.room) return ''
  const [only, another] = overview?.rooms ?? []
  return rooms.has(query.room) || !only || another ? query.room : only
}
