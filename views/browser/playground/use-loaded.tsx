import type { VNode } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { problemInWords } from './problems.js'
import { text } from './texts.js'

/** Loads once for the life of a component. Until there is a value, `placeholder` says why not. */
export function useLoaded<Value>(load: () => Promise<Value>): { value?: Value; placeholder: VNode } {
  const [outcome, setOutcome] = useState<{ value?: Value; problem?: string }>({})

  function start(): void {
    setOutcome({})
    load().then(
      (value) => setOutcome({ value }),
      (error: unknown) => setOutcome({ problem: problemInWords(error) }),
    )
  }
  useEffect(start, [])

  const placeholder = (
    <div class="placeholder">
      {outcome.problem ? (
        <>
          <p class="notice danger" role="alert">
            {outcome.problem}
          </p>
          <button class="button small" onClick={start}>
            {text.retry}
          </button>
        </>
      ) : (
        <p class="hint" role="status">
          {text.loading}
        </p>
      )}
    </div>
  )
  return { value: outcome.value, placeholder }
}
