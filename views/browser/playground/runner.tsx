import type { Progress } from '@modelcontextprotocol/client'
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { Confirm } from '../common/confirm.js'
import { Code } from './code.js'
import type { Answer, Entry } from './entries.js'
import { PlaygroundError, problemInWords, wasAnswered } from './problems.js'
import { Fields, readArguments } from './schema-form.js'
import { text } from './texts.js'

const effectTones = { read: '', write: 'warning', destructive: 'danger' }

/** One entry's form, and what running it gave. */
export function Runner({ entry, action }: { entry: Entry; action: string }): VNode {
  const form = useRef<HTMLFormElement>(null)
  const [asking, setAsking] = useState(false)
  const [running, setRunning] = useState<AbortController>()
  const [progress, setProgress] = useState<Progress>()
  const [answer, setAnswer] = useState<Answer>()

  async function run(): Promise<void> {
    const controller = new AbortController()
    setRunning(controller)
    setProgress(undefined)
    setAnswer(undefined)
    try {
      const args = readArguments(entry.schema, new FormData(form.current ?? undefined))
      setAnswer(await entry.run(args, { signal: controller.signal, onprogress: setProgress }))
    } catch (error) {
      const isInDoubt =
        entry.effect && entry.effect !== 'read' && !wasAnswered(error) && !(error instanceof PlaygroundError)
      const problem = isInDoubt ? text.unanswered : problemInWords(error)
      setAnswer({ failed: true, texts: [controller.signal.aborted ? text.stopped : problem] })
    }
    setRunning(undefined)
  }

  function submit(event: Event): void {
    event.preventDefault()
    if (running) return
    if (entry.effect === 'destructive') setAsking(true)
    else void run()
  }

  function decide(agreed: boolean): void {
    setAsking(false)
    if (agreed) void run()
  }

  return (
    <form class="stack runner" ref={form} onSubmit={submit}>
      <div class="intro">
        <h2>{entry.title}</h2>
        <p>
          <code>{entry.id}</code>{' '}
          {entry.effect && <span class={`badge ${effectTones[entry.effect]}`}>{text.effects[entry.effect]}</span>}
        </p>
        <p lang="en">{entry.description}</p>
      </div>
      <Fields schema={entry.schema} />
      <div class="actions">
        <button class="button primary" aria-disabled={Boolean(running)}>
          {action}
        </button>
        {running && (
          <button type="button" class="button" onClick={() => running.abort()}>
            {text.stop}
          </button>
        )}
      </div>
      {asking && <Confirm question={text.confirm(entry.id)} yes={text.runAnyway} no={text.cancel} onAnswer={decide} />}
      <div class="outcome" role="status">
        {running && (
          <label class="hint">
            <progress {...(progress?.total && { value: progress.progress, max: progress.total })} />
            {progress?.message ?? text.working}
          </label>
        )}
        {answer && (
          <span class={`badge ${answer.failed ? 'danger' : 'good'}`}>{answer.failed ? text.failed : text.result}</span>
        )}
      </div>
      {answer?.texts.map((source) => (
        <Code source={source} />
      ))}
    </form>
  )
}
