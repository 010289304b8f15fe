import { Minus, Plus } from 'lucide'
import type { VNode } from 'preact'
import { Icon } from '../common/icon.js'
import type { ControlProps } from './controls.js'
import { supports } from './rows.js'
import { text } from './texts.js'

const COLDEST = 16
const WARMEST = 30
/** Where the first step starts, for a unit that has never had a temperature. */
const USUAL = 25

export function ClimateControls(props: ControlProps): VNode | null {
  const { row } = props
  if (!supports(row, 'temperature') && !supports(row, 'mode')) return null
  return (
    <div class="climate">
      {supports(row, 'temperature') && <Temperature {...props} />}
      {supports(row, 'mode') && <Mode {...props} />}
    </div>
  )
}

function Temperature({ row, asked, ask }: ControlProps): VNode {
  const value = asked.temperature ?? row.state.temperature

  function stepper(label: string, step: number): VNode {
    const temperature = (value ?? USUAL) + step
    const possible = step < 0 ? temperature >= COLDEST : temperature <= WARMEST
    return (
      <button
        class="button small square"
        aria-label={label}
        aria-disabled={!possible}
        onClick={() => possible && ask({ temperature }, true)}
      >
        <Icon of={step < 0 ? Minus : Plus} />
      </button>
    )
  }

  return (
    <>
      {stepper(text.colder, -1)}
      <output>{value ?? '–'}°</output>
      {stepper(text.warmer, 1)}
    </>
  )
}

function Mode({ row, asked, ask }: ControlProps): VNode {
  const mode = asked.mode ?? row.state.mode ?? ''
  return (
    <select aria-label={text.mode} value={mode} onChange={(event) => ask({ mode: event.currentTarget.value }, true)}>
      {!Object.hasOwn(text.modes, mode) && (
        <option value={mode} disabled>
          {text.mode}
        </option>
      )}
      {Object.entries(text.modes).map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  )
}
