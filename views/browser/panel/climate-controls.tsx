import { Minus, Plus } from 'lucide'
import type { VNode } from 'preact'
import { Icon } from '../common/icon.js'
import type { ControlProps } from './controls.js'
import { supports } from './rows.js'
import { text } from './texts.js'

const COLDEST = 16
const WARMEST = 30
/** The temperature from which + and - start, for an air conditioner that has never reported one. */
const USUAL = 25

export function ClimateControls(props: ControlProps): VNode {
  const { row } = props
  return (
    <>
      {(supports(row, 'temperature') || supports(row, 'mode')) && (
        <div class="climate">
          {supports(row, 'temperature') && <Temperature {...props} />}
          {supports(row, 'mode') && <Mode {...props} />}
        </div>
      )}
      {supports(row, 'fanSpeed') && <FanSpeed {...props} />}
    </>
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
  const mode = asked.mode ?? row.state.mode
  return <Menu label={text.mode} options={text.modes} value={mode} onChoose={(mode) => ask({ mode }, true)} />
}

function FanSpeed({ row, asked, ask }: ControlProps): VNode {
  const { low, normal, high } = text.fanSpeeds
  const isFan = row.type === 'fan'
  // Choosing a speed also starts a fan that is off. An infrared fan is not started, because its state is unknown.
  const starts = isFan && !row.infrared && (asked.power ?? row.state.power) === 'off'
  return (
    <Menu
      label={text.fanSpeed}
      options={isFan && row.infrared ? { low, normal, high } : text.fanSpeeds}
      value={asked.fanSpeed ?? row.state.fanSpeed}
      onChoose={(fanSpeed) => ask({ fanSpeed, ...(starts && { power: 'on' }) }, true)}
    />
  )
}

interface MenuProps {
  label: string
  options: Record<string, string>
  value?: string
  onChoose: (value: string) => void
}

/** A drop-down list. It shows its label if the device's value is unknown, or is not one of the options. */
function Menu({ label, options, value = '', onChoose }: MenuProps): VNode {
  return (
    <select aria-label={label} value={value} onChange={(event) => onChoose(event.currentTarget.value)}>
      {!Object.hasOwn(options, value) && (
        <option value={value} disabled>
          {label}
        </option>
      )}
      {Object.entries(options).map(([option, words]) => (
        <option key={option} value={option}>
          {words}
        </option>
      ))}
    </select>
  )
}
