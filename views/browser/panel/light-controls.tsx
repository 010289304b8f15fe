import type { VNode } from 'preact'
import type { ControlProps } from './controls.js'
import { lightModeOf } from './lamp-colour.js'
import { supports, type Changes } from './rows.js'
import { Slider } from './slider.js'
import { text } from './texts.js'

const whites = [
  { name: 'warm', kelvin: 2700, looks: '#ffc880' },
  { name: 'neutral', kelvin: 4000, looks: '#ffecd0' },
  { name: 'cool', kelvin: 6500, looks: '#e2efff' },
] as const

const colours = { red: '#ff0000', green: '#00ff00', blue: '#0000ff' } as const

export function LightControls(props: ControlProps): VNode {
  const { row } = props
  return (
    <>
      {supports(row, 'brightness') && <Brightness {...props} />}
      {(supports(row, 'kelvin') || supports(row, 'color')) && <Swatches {...props} />}
    </>
  )
}

function Brightness({ row, asked, ask }: ControlProps): VNode {
  return (
    <Slider
      label={text.brightness}
      min={1}
      percent={asked.brightness ?? row.state.brightness ?? 1}
      onChoose={(brightness) => ask({ brightness }, true)}
    />
  )
}

function Swatches({ row, asked, ask }: ControlProps): VNode {
  const mode = lightModeOf(row)
  const shining: Changes = mode ? { [mode]: row.state[mode] } : {}
  const { kelvin, color } = asked.kelvin || asked.color ? asked : shining
  return (
    <div class="swatches">
      {supports(row, 'kelvin') &&
        whites.map((white) => (
          <Swatch
            label={text.colours[white.name]}
            looks={white.looks}
            chosen={kelvin === white.kelvin}
            onClick={() => ask({ kelvin: white.kelvin })}
          />
        ))}
      {supports(row, 'color') && (
        <>
          {Object.entries(colours).map(([name, hex]) => (
            <Swatch
              label={text.colours[name as keyof typeof colours]}
              looks={`color-mix(in srgb, ${hex} 62%, #a9b2c3)`}
              chosen={color === hex}
              onClick={() => ask({ color: hex })}
            />
          ))}
          <input
            type="color"
            class="swatch"
            aria-label={text.colours.other}
            title={text.colours.other}
            value={asked.color ?? row.state.color ?? '#ffffff'}
            onChange={(event) => ask({ color: event.currentTarget.value }, true)}
          />
        </>
      )}
    </div>
  )
}

interface SwatchProps {
  label: string
  looks: string
  chosen: boolean
  onClick: () => void
}

function Swatch({ label, looks, chosen, onClick }: SwatchProps): VNode {
  return (
    <button
      class="swatch"
      style={{ background: looks }}
      title={label}
      aria-label={label}
      aria-pressed={chosen}
      onClick={onClick}
    />
  )
}
