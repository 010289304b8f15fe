import { timeInWords } from '../../base/home-time.js'
import { durationInWords } from '../../base/time-words.js'
import { changesInWords } from '../../home/activity/action-summary.js'
import { quote } from '../../home/answers/error-messages.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Appliance } from '../../home/devices/appliances.js'
import { longestUntil } from '../holds/duration-rules.js'
import type { Condition, Pause, Routine, Step } from '../model/routine.js'
import { lastingInWords, repeats, stepTimeInWords, timetableInWords } from '../time/index.js'
import { clockFor } from '../time/timetable.js'
import { comparisonInWords } from '../triggers/condition.js'
import { appliancesOfAction, namesOf } from './device-words.js'
import { switchedOffBy, switchedOnBy } from '../routines/step-effects.js'

const BY_HOUSEHOLDER = 'Only the householder can resume it, on the account page.'
const PAUSES: Record<Pause['cause'], string> = {
  requested: 'It is paused.',
  loop: 'The gateway has paused it, because triggers kept setting each other off. Change or cancel one of them before you resume it.',
  connectionEnded:
    'It is paused, because the connection that set it has ended. update_schedule with its id and paused: false resumes it for this connection.',
  connectionRevoked: `It is paused, because its assistant was disconnected. ${BY_HOUSEHOLDER}`,
  connectionViewOnly: `It is paused, because its assistant was made view-only. ${BY_HOUSEHOLDER}`,
}

/** All of a routine in words. `nextAt` is the time of its next run. */
export function routineInWords(routine: Routine, devices: StoredDevices, nextAt: number | undefined): string {
  const steps = routine.steps.flatMap((step) => stepInWords(step, devices) ?? [])
  const what = steps.length > 1 ? steps.map((words, index) => `(${index + 1}) ${words}`).join('; ') : steps[0]
  const checks = routine.if ? `, if ${conditionsInWords(routine.if, devices)}` : ''
  const sentences = [
    `${startInWords(routine, devices, nextAt)}${checks}: ${what ?? 'nothing, since its devices are no longer there'}.`,
    routine.until && untilInWords(routine, devices),
    ...statusInWords(routine),
  ]
  return sentences.filter(Boolean).join(' ')
}

function startInWords(routine: Routine, devices: StoredDevices, nextAt: number | undefined): string {
  const { timetable, clock, when } = routine
  const times = timetableInWords(timetable, clock)
  if (when)
    return `${timetable.once ? 'Once, when' : 'Whenever'} ${conditionsInWords(when, devices)}${times && `, ${times}`}`
  if (!timetable.starts) return 'On request'
  const saysNext = nextAt !== undefined && (repeats(timetable) || timetable.random || /sun/.test(times))
  return saysNext ? `${times}, next on ${timeInWords(nextAt, clockFor(timetable, clock).zone)}` : times
}

function conditionsInWords(conditions: Condition[], devices: StoredDevices): string {
  const inWords = (condition: Condition): string => {
    const [source] = devices.appliancesOf(condition.source)
    const lasting = condition.forMs ? ` for ${durationInWords(condition.forMs)}` : ''
    return `${source ? quote(source.name) : 'a device that is no longer there'} reports ${comparisonInWords(condition)}${lasting}`
  }
  return conditions.map(inWords).join(' and ')
}

/** A step in words. Undefined if all its devices are hidden or gone. */
function stepInWords({ action, at, duration, transitionMs }: Step, devices: StoredDevices): string | undefined {
  const appliances = appliancesOfAction(action, devices)
  if (action.kind === 'change' && appliances.length === 0) return undefined
  const words = [
    at && `${stepTimeInWords(at)}, `,
    action.kind === 'change' && `${changesInWords(action.changes)} for ${namesOf(appliances)}`,
    action.kind === 'change' && action.joining && ', with the lights that are added there later',
    action.kind === 'scene' && `the scene ${quote(action.name)}`,
    action.kind === 'notify' && `send the notice ${JSON.stringify(action.text)}`,
    action.kind === 'notify' && appliances.length > 0 && ` with the state of ${namesOf(appliances)}`,
    transitionMs && `, fading over ${durationInWords(transitionMs)}`,
    duration &&
      ('ms' in duration ? `, and put back after ${durationInWords(duration.ms)}` : `, ${lastingInWords(duration)}`),
  ]
  return words.filter(Boolean).join('')
}

function untilInWords({ until, steps }: Routine, devices: StoredDevices): string {
  const longest = steps
    .filter(({ action }) => action.kind !== 'notify')
    .map((step) => {
      const { duration = { ms: longestUntil(startedBy(step, devices)) } } = step
      return 'ms' in duration
        ? `after ${durationInWords(duration.ms)}`
        : lastingInWords(duration).replace('until', 'at')
    })
  const limits = [...new Set(longest)]
  const latest = limits.length === 1 ? limits[0]! : `${limits.join(' or ')}, depending on the step`
  const limit = steps.some((step) => switchedOnBy(step).length > 0)
    ? `What it switched on goes off ${latest} at the latest.`
    : `It stops waiting ${latest}.`
  const switchesOff = steps.some((step) => switchedOffBy({ ...step, duration: undefined }).length > 0)
  const doors = steps.some(({ action }) => appliancesOfAction(action, devices).some(({ door }) => door))
  const end = `That is put back when ${conditionsInWords(until!, devices)}${doors ? ', but no door is opened' : ''}.`
  return `${end} ${limit}${switchesOff ? ' What it switched off then stays off.' : ''}`
}

function startedBy(step: Step, devices: StoredDevices): Appliance[] {
  return switchedOnBy(step).flatMap((part) => devices.appliancesOf(part))
}

function statusInWords({
  pause,
  clock,
  skipNext,
  lostDevice,
  finishedAt,
  name,
}: Routine): (string | false | undefined)[] {
  return [
    pause &&
      (pause.until === undefined ? PAUSES[pause.cause] : `It is paused until ${timeInWords(pause.until, clock.zone)}.`),
    skipNext && 'One run will be skipped first.',
    lostDevice && 'It cannot run until that device is back.',
    finishedAt !== undefined && name !== undefined && 'It has no run left.',
  ]
}
