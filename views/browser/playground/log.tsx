import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { messageOf } from '../common/results.js'
import { Code } from './code.js'
import { asCurl, type Exchange } from './exchanges.js'
import { text } from './texts.js'

export function Log({ exchanges, onClear }: { exchanges: Exchange[]; onClear: () => void }): VNode {
  return (
    <section class="card log" aria-labelledby="log-title">
      <header>
        <h2 id="log-title">{text.log}</h2>
        <button class="button small" onClick={onClear}>
          {text.clear}
        </button>
      </header>
      {exchanges.length === 0 && <p class="hint">{text.logEmpty}</p>}
      <ol>
        {exchanges.map((exchange) => (
          <LogEntry key={exchange.id} exchange={exchange} />
        ))}
      </ol>
    </section>
  )
}

function LogEntry({ exchange }: { exchange: Exchange }): VNode {
  const [open, setOpen] = useState(false)
  const [copyNote, setCopyNote] = useState('')
  const { title, outcome, startedAt } = exchange

  function copy(): void {
    navigator.clipboard.writeText(asCurl(exchange)).then(
      () => setCopyNote(text.copied),
      (error: unknown) => setCopyNote(messageOf(error)),
    )
  }

  return (
    <li>
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <time>{startedAt.toLocaleTimeString('en-GB')}</time>
          <code>
            {title[0]} <b>{title[1]}</b>
          </code>
          <span class={outcome?.failed ? 'badge danger' : 'badge'}>
            {outcome?.failed && `${text.failed} · `}
            {outcome ? `${outcome.durationMs} ms` : '…'}
          </span>
        </summary>
        {open && (
          <div class="exchange">
            <div class="exchange-head">
              <h3>{text.request}</h3>
              <button class="button small" onClick={copy}>
                {text.copyCurl}
              </button>
            </div>
            <p class="hint" role="status">
              {copyNote}
            </p>
            <Code source={exchange.body} />
            <h3>{text.response}</h3>
            {outcome?.messages.map((message) => (
              <Code source={message} />
            ))}
          </div>
        )}
      </details>
    </li>
  )
}
