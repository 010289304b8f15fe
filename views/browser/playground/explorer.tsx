import type { Client } from '@modelcontextprotocol/client'
import type { VNode } from 'preact'
import { listings, type Kind } from './entries.js'
import { Runner } from './runner.js'
import { text } from './texts.js'
import { useLoaded } from './use-loaded.js'

/** Shown first, because they run without arguments. */
const STARTERS = ['get_home', 'iot://devices']

/** The server's tools, resources or prompts, with the form of the chosen one. */
export function Explorer({ client, kind, chosen }: { client: Client; kind: Kind; chosen?: string }): VNode {
  const { value: entries, placeholder } = useLoaded(() => listings[kind](client))
  if (!entries) return placeholder

  const current =
    entries.find(({ id }) => id === chosen) ?? entries.find(({ id }) => STARTERS.includes(id)) ?? entries[0]
  const placeOf = (id: string): string => `#${kind}/${encodeURIComponent(id)}`
  const labelled = entries.map(({ id, title }) => ({ id, label: kind === 'resources' ? title : id }))

  return (
    <div class="explorer">
      <nav aria-label={text.tabs[kind]}>
        {labelled.map(({ id, label }) => (
          <a key={id} href={placeOf(id)} aria-current={id === current?.id}>
            {label}
          </a>
        ))}
      </nav>
      <select
        aria-label={text.tabs[kind]}
        value={current?.id}
        onChange={(event) => location.assign(placeOf(event.currentTarget.value))}
      >
        {labelled.map(({ id, label }) => (
          <option key={id} value={id}>
            {label}
          </option>
        ))}
      </select>
      {current && <Runner key={current.id} entry={current} action={text.actions[kind]} />}
    </div>
  )
}
