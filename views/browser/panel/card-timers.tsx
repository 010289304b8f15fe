import { Clock, X } from 'lucide'
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { Confirm } from '../common/confirm.js'
import { Icon } from '../common/icon.js'
import { inHomeTime, spanInWords } from './home-time.js'
import { Reason } from './reason.js'
import type { Row } from './rows.js'
import type { Timer } from './schedule.js'
import { text } from './texts.js'
import type { Cancellation, Timers } from './timers.js'

const tones: Record<Cancellation['status'], string> = {
  pending: '',
  cancelled: 'good',
  staysAsItIs: 'warning',
  hadBegun: 'warning',
  over: '',
  unanswered: 'warning',
  failed: 'danger',
}

interface Props {
  row: Row
  timers: Timers
  paused: boolean
  viewOnly: boolean
}

export function CardTimers({ row, timers, paused, viewOnly }: Props): VNode | null {
  const [askedId, setAskedId] = useState<string>()
  const news = useRef<HTMLDivElement>(null)
  // A paused panel does not learn what became of a timer, so it shows none whose time has passed.
  const own = timers.of(row).filter(({ at }) => !(paused && at && Date.parse(at) <= timers.now))
  const cancellation = timers.cancellationOf(row)
  if (own.length === 0 && !cancellation) return null

  const mayCancel = !viewOnly
  const asked = mayCancel ? own.find(({ id }) => id === askedId) : undefined

  function answer(timer: Timer, agreed: boolean): void {
    setAskedId(undefined)
    if (!agreed) return
    // The button that had the focus is about to go.
    news.current?.focus()
    void timers.cancel(row, timer)
  }

  return (
    <div class="timers">
      {own.map((timer) => (
        <p key={timer.id} class="timer" data-overdue={timer.overdue}>
          <Icon of={Clock} />
          <span>{inWords(timer, timers)}</span>
          {mayCancel && timer.routine === undefined && (
            <button
              class="button small square"
              title={text.timers.cancel}
              aria-label={`${text.timers.cancel}: ${inWords(timer, timers)}`}
              disabled={cancellation?.status === 'pending'}
              onClick={() => setAskedId(timer.id)}
            >
              <Icon of={X} />
            </button>
          )}
        </p>
      ))}
      {asked && (
        <Confirm
          key={asked.id}
          question={(asked.running ? text.timers.askRunning : text.timers.ask)(inWords(asked, timers), row.name)}
          yes={text.timers.yes}
          no={text.timers.keep}
          onAnswer={(agreed) => answer(asked, agreed)}
        />
      )}
      <div role="status" tabIndex={-1} ref={news}>
        {cancellation && (
          <p class={`notice ${tones[cancellation.status]}`}>
            {cancellation.error ? <Reason of={cancellation.error} /> : text.timers.outcomes[cancellation.status]}
          </p>
        )}
      </div>
    </div>
  )
}

function inWords({ routine, next, at, until, running, overdue, gangs }: Timer, { now, zoneKnown }: Timers): string {
  // The row of a routine does not say what its next step does to this device.
  const isStepKnown = routine === undefined || running
  const step = text.timers.steps[!isStepKnown ? 'nextStep' : running && next === 'change' ? 'putBack' : next]
  const when = at ? inHomeTime(at, now) : text.timers.onCondition
  const parts = [
    `${step} ${when}`,
    at && !zoneKnown && `UTC${at.slice(-'+00:00'.length)}`,
    isStepKnown && at && until && text.timers.lasting(spanInWords(Date.parse(until) - Date.parse(at))),
    gangs.length > 0 && text.timers.onlyGangs(gangs.join(' + ')),
    routine !== undefined && text.timers.ofRoutine(routine),
    overdue && text.timers.overdue,
  ]
  return parts.filter(Boolean).join(', ')
}
