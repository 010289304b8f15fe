import { Eye } from 'lucide'
import type { VNode } from 'preact'
import { useId } from 'preact/hooks'
import { Confirm } from '../common/confirm.js'
import { Icon } from '../common/icon.js'
import { iconOf, isActive, summaryOf } from './appearance.js'
import { CardTimers } from './card-timers.js'
import { ClimateControls } from './climate-controls.js'
import type { Command, Commands, Problem } from './commands.js'
import { Buttons, PowerSwitch, type ControlProps } from './controls.js'
import { CoverControls } from './cover-controls.js'
import { colourOf, lightModeOf } from './lamp-colour.js'
import { LightControls } from './light-controls.js'
import type { Listing } from './listing.js'
import { Reason } from './reason.js'
import { supports, type Changes, type Row } from './rows.js'
import { text } from './texts.js'
import type { Timers } from './timers.js'

const LOW_BATTERY_PERCENT = 20

interface Props {
  row: Row
  listing: Listing
  commands: Commands
  timers: Timers
}

export function Card({ row, listing, commands, timers }: Props): VNode {
  const nameId = useId()
  const { command, problems } = commands.of(row)
  const pending = command?.status === 'pending'
  const control: ControlProps = {
    row,
    asked: pending ? command.asked : {},
    ask: (changes, settle) => commands.ask(row, changes, settle),
  }
  const offline = row.online === false
  const viewOnly = row.access === 'view' || Boolean(listing.overview?.viewOnly)
  const isCurrent = !offline && !listing.outdated
  const colour = colourOf(row)

  return (
    <div
      class="device"
      role="group"
      aria-labelledby={nameId}
      data-type={row.type}
      data-active={isCurrent && isActive(row)}
      data-alert={!offline && row.state.smoke}
      data-offline={offline}
      data-pending={pending}
      style={{
        '--colour': colour && lightModeOf(row) === 'color' ? `color-mix(in srgb, ${colour} 55%, #ddd)` : undefined,
      }}
    >
      <div class="device-head">
        <span class="device-icon">
          <Icon of={iconOf(row)} />
        </span>
        <div>
          <h3 id={nameId}>{row.name}</h3>
          <p class="summary">
            {summaryOf(row, isCurrent)}
            {colour && <span class="colour-dot" style={{ background: colour }} />}
          </p>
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
      {row.access === 'view' && (
        <p class="summary view-only">
          <Icon of={Eye} />
          {text.viewOnlyDevice}
        </p>
      )}
      {!viewOnly && <Controls {...control} />}
      {command?.status === 'asking' && !viewOnly && (
        <Confirm
          question={command.asked.lock ? text.askUnlock(row.name) : text.askOpen(row.name)}
          yes={command.asked.lock ? text.yesUnlock : text.yesOpen}
          no={text.cancel}
          onAnswer={(agreed) => commands.answer(row, agreed)}
        />
      )}
      {problems.map((problem) => (
        <ProblemNotice {...problem} />
      ))}
      <CardTimers row={row} timers={timers} paused={listing.paused} viewOnly={viewOnly} />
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

function ProblemNotice({ status, asked, error, oneOfSeveral }: Problem): VNode {
  const changes = Object.keys(asked).map((change) => text.changes[change as keyof Changes])
  return (
    <p class={status === 'failed' ? 'notice danger' : 'notice warning'} role="alert">
      {oneOfSeveral && <b>{changes.join(', ')}: </b>}
      {status === 'failed' && error ? <Reason of={error} /> : text.statuses[status]}
    </p>
  )
}
