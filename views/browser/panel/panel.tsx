import type { VNode } from 'preact'
import { Card } from './card.js'
import type { Commands } from './commands.js'
import { hasUnreadStates, PAGE_SIZE, type Listing } from './listing.js'
import { Reason } from './reason.js'
import { supports, targetOf, type Overview, type Row } from './rows.js'
import { Scenes } from './scenes.js'
import { text } from './texts.js'
import type { Timers } from './timers.js'
import { Toolbar } from './toolbar.js'

/** Cards of like height stand together: dimmable lamps, then these types, then the rest. */
const TYPE_ORDER = ['ac', 'curtain', 'gate', 'lock', 'tv', 'light', 'fan', 'switch', 'plug']

export function Panel({ listing, commands, timers }: { listing: Listing; commands: Commands; timers: Timers }): VNode {
  const { overview, failure, query } = listing
  /** A routine may have started a timer, and a scene may have ended one. */
  function afterScene(): void {
    commands.recheck()
    timers.refresh()
  }

  return (
    <main data-outdated={listing.outdated}>
      <Toolbar listing={listing} timers={timers} />
      <Warnings listing={listing} timers={timers} />
      <Scenes key={query.location} listing={listing} onRun={afterScene} />
      {!overview && !failure && <p class="hint empty">{text.loading}</p>}
      {overview?.total === 0 && (
        <p class="hint empty" role="status">
          {query.name ? text.noMatch : text.noDevices}
        </p>
      )}
      {byRoom(overview?.devices ?? []).map(([title, rows]) => (
        <section key={title}>
          <h2>{title}</h2>
          <div class="cards">
            {rows.map((row) => (
              <Card key={targetOf(row)} row={row} listing={listing} commands={commands} timers={timers} />
            ))}
          </div>
        </section>
      ))}
      {overview && overview.total > PAGE_SIZE && <Pager listing={listing} overview={overview} />}
    </main>
  )
}

/** What the panel cannot show or do just now. A failed read of the home explains all the other gaps. */
function Warnings({ listing: { overview, failure, rooms }, timers }: { listing: Listing; timers: Timers }): VNode {
  if (failure)
    return (
      <p class="notice danger" role="alert">
        {overview && `${text.stale} `}
        <Reason of={failure.error} />
      </p>
    )
  const remarks = [
    overview?.viewOnly && text.viewOnlyConnection,
    timers.gap && text.timers[timers.gap],
    rooms.incomplete && text.roomsIncomplete,
  ].filter(Boolean)
  return (
    <>
      {overview && hasUnreadStates(overview) && (
        <p class="notice warning" role="alert">
          {text.statesUnreadable}
        </p>
      )}
      {remarks.length > 0 && (
        <p class="hint" role="status">
          {remarks.join(' ')}
        </p>
      )}
    </>
  )
}

function byRoom(rows: Row[]): [title: string, rows: Row[]][] {
  const rooms = new Map<string, Row[]>()
  for (const row of [...rows.filter(({ room }) => room), ...rows.filter(({ room }) => !room)]) {
    const title = [row.room || text.noRoom, row.location].filter(Boolean).join(' · ')
    rooms.set(title, [...(rooms.get(title) ?? []), row])
  }
  return [...rooms].map(([title, rows]) => [title, rows.sort((a, b) => rank(a) - rank(b))])
}

function rank(row: Row): number {
  if (supports(row, 'brightness')) return -1
  return TYPE_ORDER.includes(row.type) ? TYPE_ORDER.indexOf(row.type) : TYPE_ORDER.length
}

function Pager({ listing, overview }: { listing: Listing; overview: Overview }): VNode {
  const { offset = 0 } = listing.query

  function turnTo(label: string, to: number): VNode {
    const exists = to >= 0 && to < overview.total
    async function turn(): Promise<void> {
      await listing.show({ ...listing.query, offset: to })
      document.querySelector('h1')?.focus()
    }
    return (
      <button class="button small" disabled={!exists} onClick={() => void turn()}>
        {label}
      </button>
    )
  }

  return (
    <nav class="pager" aria-label={text.pages}>
      {turnTo(text.previous, offset - PAGE_SIZE)}
      <span class="hint" role="status">
        {text.range(offset + 1, Math.min(offset + PAGE_SIZE, overview.total), overview.total)}
      </span>
      {turnTo(text.next, offset + PAGE_SIZE)}
    </nav>
  )
}
