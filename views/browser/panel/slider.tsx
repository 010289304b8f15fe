import type { VNode } from 'preact'
import { useState } from 'preact/hooks'

interface Props {
  label: string
  min: number
  percent: number
  onChoose: (percent: number) => void
}

/** A slider that follows the finger, and reports only the value at which the finger let go. */
export function Slider({ label, min, percent, onChoose }: Props): VNode {
  const [dragged, setDragged] = useState<number>()
  const value = dragged ?? percent
  const drop = (): void => setDragged(undefined)

  return (
    <input
      type="range"
      min={min}
      max={100}
      value={value}
      style={{ '--level': value / 100 }}
      aria-label={label}
      aria-valuetext={`${value}%`}
      onInput={(event) => setDragged(event.currentTarget.valueAsNumber)}
      onChange={(event) => {
        onChoose(event.currentTarget.valueAsNumber)
        drop()
      }}
      onBlur={drop}
    />
  )
}
