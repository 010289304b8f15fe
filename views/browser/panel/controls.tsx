import type { VNode } from 'preact'
import type { Changes, Row } from './rows.js'
import { text } from './texts.js'

export interface ControlProps {
  row: Row
  /** What is on its way to the device. Controls show it until the outcome is known. */
  asked: Changes
  /** With `settle`, waits for further steps before it sends. */
  ask: (changes: Changes, settle?: boolean) => void
}

export function PowerSwitch({ row, asked, ask }: ControlProps): VNode {
  const on = (asked.power ?? row.state.power) === 'on'
  return (
    <button
      class="switch"
      role="switch"
      aria-label={row.name}
      aria-checked={on}
      aria-busy={asked.power !== undefined}
      onClick={() => ask({ power: on ? 'off' : 'on' })}
    />
  )
}

interface ButtonsProps extends ControlProps {
  of: 'power' | 'cover' | 'lock'
  values: (keyof typeof text.verbs)[]
}

export function Buttons({ asked, ask, of: key, values }: ButtonsProps): VNode {
  return (
    <div class="segments">
      {values.map((value) => (
        <button class="button small" aria-busy={asked[key] === value} onClick={() => ask({ [key]: value })}>
          {text.verbs[value]}
        </button>
      ))}
    </div>
  )
}
