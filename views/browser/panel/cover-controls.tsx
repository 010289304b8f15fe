import type { VNode } from 'preact'
import { Buttons, type ControlProps } from './controls.js'
import { Slider } from './slider.js'
import { text } from './texts.js'

/** Only a curtain that reports its position gets a slider. On a door, any slip of the finger would be an opening. */
export function CoverControls(props: ControlProps): VNode {
  const { row, asked, ask } = props
  return (
    <>
      {row.state.coverPercent !== undefined && !row.door && (
        <Slider
          label={text.position}
          min={0}
          percent={asked.coverPercent ?? row.state.coverPercent}
          onChoose={(coverPercent) => ask({ coverPercent }, true)}
        />
      )}
      <Buttons {...props} of="cover" values={['close', 'stop', 'open']} />
    </>
  )
}
