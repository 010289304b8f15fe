import { clockTime } from '../../base/home-time.js'
import { switchesOff } from '../../home/control/plan/settings.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import { actionSummaryOf, type Schedule, type Start } from '../../schedules/schedule.js'
import { partsOfEnd, type AppliancesOf } from '../../schedules/requests/describe.js'
import { texts } from '../texts/index.js'
import { conditionInWords, actionInWords } from '../activity/actions-in-words.js'
import { momentInWords, spanInWords, weekdaysInWords, type Reader } from '../times-in-words.js'

const NAMES_SHOWN = 6

interface Step {
  when: string
  what: string
  names: string
  remark?: string
}

export interface ScheduleLines {
  id: string
  client?: string
  /** The end of a duration that is running, and what is still to start. */
  steps: Step[]
  running: boolean
}

/** The soonest first. Without `appliancesOf`, the cloud could not be asked for the devices' names. */
export function scheduleLines(
  schedules: Schedule[],
  appliancesOf: AppliancesOf | undefined,
  reader: Reader,
): ScheduleLines[] {
  const { language } = reader
  const text = texts[language].activity

  function namesOf(parts: Part[]): string {
    if (!appliancesOf) return text.namesUnread(parts.length)
    const names = parts.flatMap(appliancesOf).map(({ name, room }) => (room ? `${name} (${room})` : name))
    const rest = names.length > NAMES_SHOWN ? [text.more(names.length - NAMES_SHOWN)] : []
    return [...names.slice(0, NAMES_SHOWN), ...rest].join(', ') || text.deviceGone
  }

  function whenOf({ runsAt = 0, days, trigger }: Start): string {
    if (trigger) {
      const when = trigger.repeats ? text.whenever : text.onceWhen
      return when(namesOf([trigger.source]), conditionInWords(trigger.condition, text))
    }
    if (!days) return momentInWords(runsAt, reader)
    const time = clockTime(runsAt, reader.offsetMinutes)
    return text.repeating(text.daySets[days.join('')] ?? weekdaysInWords(days, language), time)
  }

  function startOf({ action, durationMs }: Schedule, start: Start): Step {
    const lasting = durationMs === undefined ? '' : text.lasting(spanInWords(durationMs, language))
    return {
      when: whenOf(start),
      what: actionInWords(actionSummaryOf(action), text) + lasting,
      names: 'scene' in action ? action.name : namesOf(action.targets),
      remark: start.days && text.nextRun(momentInWords(start.runsAt!, reader)),
    }
  }

  function endOf(schedule: Schedule): Step {
    const { endsAt, firstTriedAt, settings } = schedule.end!
    const parts = partsOfEnd(schedule)
    const endsOff = parts.every(({ uuid }) =>
      settings.some((one) => one.uuid === uuid && one.was && switchesOff(one.was)),
    )
    return {
      when: momentInWords(endsAt, reader),
      what: endsOff ? text.commands['power off']! : text.deeds.putBack,
      names: namesOf(parts),
      remark: firstTriedAt ? text.outcomes.retrying : undefined,
    }
  }

  return [...schedules].sort(soonestFirst).map((schedule) => {
    const { id, clientName, start, end } = schedule
    const running = Boolean(end?.settings.length)
    const steps = [...(running ? [endOf(schedule)] : []), ...(start ? [startOf(schedule, start)] : [])]
    return { id, client: clientName, steps, running }
  })
}

function soonestFirst(one: Schedule, other: Schedule): number {
  const nextAt = ({ start, end }: Schedule): number => end?.endsAt ?? start?.runsAt ?? Number.MAX_VALUE
  return nextAt(one) - nextAt(other)
}
