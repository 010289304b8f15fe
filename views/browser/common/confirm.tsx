import type { VNode } from 'preact'
import { useId, useLayoutEffect, useRef } from 'preact/hooks'

interface Props {
  question: string
  yes: string
  no: string
  onAnswer: (agreed: boolean) => void
}

/**
 * Asks inside the card, because a dialog in a tall frame may open out of sight. The focus starts on the safe answer.
 */
export function Confirm({ question, yes, no, onAnswer }: Props): VNode {
  const id = useId()
  const safe = useRef<HTMLButtonElement>(null)
  const opener = useRef(document.activeElement)
  useLayoutEffect(() => safe.current?.focus(), [])

  function answer(agreed: boolean): void {
    if (opener.current instanceof HTMLElement) opener.current.focus()
    onAnswer(agreed)
  }

  return (
    <div
      class="confirm notice warning"
      role="alertdialog"
      aria-labelledby={id}
      onKeyDown={(event) => event.key === 'Escape' && answer(false)}
    >
      <p id={id}>{question}</p>
      <div class="actions">
        <button type="button" class="button small" ref={safe} onClick={() => answer(false)}>
          {no}
        </button>
        <button type="button" class="button small danger" onClick={() => answer(true)}>
          {yes}
        </button>
      </div>
    </div>
  )
}
