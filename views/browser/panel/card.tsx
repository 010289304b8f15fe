import { Eye } from 'lucide'
import type { VNode } from 'preact'
import { useId } from 'preact/hooks'
import { Confirm } from '../common/confirm.js'
import { Icon } from '../common/icon.js'
import { iconOf, isActive, summaryOf } from './appearance.js'
import { CardTimers } from './card-timers.js'
import { ClimateControls } from './climate-controls.js'
import type { Command, Commands } from './commands.js'
import { Buttons, PowerSwitch, type ControlProps } from './controls.js'
import { CoverControls } from './cover-controls.js'
import { LightControls } from './light-controls.js'
import { Reason } from './reason.js'
import { supports, type Row } from './rows.js'
import { text } from './texts.js'
import type { Timers } from './timers.js'

const LOW_BATTERY_PERCENT = 20

export function Card({ row, commands, timers }: { row: Row; commands: Commands; timers: Timers }): VNode {
  const nameId = useId()
  const command = commands.of(row)
  const pending = command?.status === 'pending'
  const control: ControlProps = {
    row,
    asked: pending ? command.asked : {},
    ask: (changes, settle) => commands.ask(row, changes, settle),
  }
  const offline = row.online === false
  const viewOnly = row.access === 'view'

  return (
    <div
      class="device"
      role="group"
      aria-labelledby={nameId}
      data-type={row.type}
      data-active={!offline && isActive(row)}
      data-alert={!offline && row.state.smoke}
      data-offline={offline}
      data-pending={pending}
    >
      <div class="device-head">
        <span class="device-icon">
          <Icon of={iconOf(row)} />
        </span>
        <div>
          <h3 id={nameId}>{row.name}</h3>
          <p class="summary">{summaryOf(row)}</p>
          {row.reportAgeDays && <p class="summary old">{text.reportAge(row.reportAgeDays)}</p>}
          {row.otherNames && <p class="summary">{text.otherNames(row.otherNames.join(', '))}</p>}
        </div>
        {hasSwitch(row) && !viewOnly && <PowerSwitch {...control} />}
      </div>
      <p class="flags">
        {offline && <span class="badge warning">{text.offline}</span>}
        {(row.state.batteryPercent ?? 100) <= LOW_BATTERY_PERCENT && (
          <span class="badge warning">{text.lowBattery}</span>
        )}
        <span role="status">{command && <Progress command={command} />}</span>
      </p>
      {viewOnly ? (
        <p class="summary view-only">
          <Icon of={Eye} />
          {text.viewOnlyDevice}
        </p>
      ) : (
        <Controls {...control} />
      )}
      {command?.status === 'asking' && !viewOnly && (
        <Confirm
          question={command.asked.lock ? text.askUnlock(row.name) : text.askOpen(row.name)}
          yes={command.asked.lock ? text.yesUnlock : text.yesOpen}
          no={text.cancel}
          onAnswer={(agreed) => commands.answer(row, agreed)}
        />
      )}
      {command && <Trouble command={command} />}
      <CardTimers row={row} timers={timers} />
    </div>
  )
}

/** A switch shows a state, so it suits only a device that has reported one. */
function hasSwitch({ state, infrared, door }: Row): boolean {
  return state.power !== undefined && !infrared && !door
}

function Controls(props: ControlProps): VNode {
  const { row } = props
  return (
    <>
      {supports(row, 'power') && !hasSwitch(row) && <Buttons {...props} of="power" values={['on', 'off']} />}
      {supports(row, 'cover') && <CoverControls {...props} />}
      {supports(row, 'lock') && <Buttons {...props} of="lock" values={['lock', 'unlock']} />}
      <LightControls {...props} />
      <ClimateControls {...props} />
    </>
  )
}

function Progress({ command: { status } }: { command: Command }): VNode | null {
  if (status === 'pending' || status === 'sent') return <span class="badge">{text.statuses[status]}</span>
  if (status === 'confirmed' || status === 'already') return <span class="badge good">{text.statuses[status]}</span>
  return null
}

function Trouble({ command: { status, reason } }: { command: Command }): VNode | null {
  if (status !== 'failed' && status !== 'unconfirmed' && status !== 'offline' && status !== 'unanswered') return null
  const explained = reason && (status === 'failed' || status === 'unanswered')
  return (
    <p class={status === 'failed' ? 'notice danger' : 'notice warning'} role="alert">
      {(status !== 'failed' || !reason) && text.statuses[status]} {explained && <Reason of={reason} />}
    </p>
  )
}
