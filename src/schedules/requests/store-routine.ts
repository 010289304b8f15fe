import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { MINUTE } from '../../base/time-words.js'
import { quote } from '../../home/answers/error-messages.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { Tier } from '../../home/names/match.js'
import { hasHiddenDevice } from '../answers/device-words.js'
import type { Author, Routine, RoutineDefinition, Step } from '../model/routine.js'
import { needsHouseholder } from '../model/routine-queries.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { newId } from '../model/schedule.js'
import { takeOver } from '../routines/connections.js'
import { dropRuns, nextRunOf, resume } from '../routines/lifecycle.js'
import { sameTimetable } from '../time/index.js'
import { allOf, observeAll } from '../triggers/observe.js'
import { hoursOf, watchedConditions } from '../triggers/what-to-watch.js'
import { matchRoutines } from './load.js'
import type { CheckedRoutine } from './check-routine.js'
import { dropOldestFinished, requireWithinLimits } from './user-limits.js'

/** A client that sends a delay again after a timeout means the same time. */
const SAME_DELAY_MS = MINUTE
const MAX_OTHER_AUTHORS = 5

export interface StoredRoutine {
  routine: Routine
  /** `known` means that an identical request has made it already. */
  change: 'new' | 'replaced' | 'known'
}

/** Puts a routine into a record. One with the same name is replaced, and an identical request makes no second one. */
export function storeRoutine(
  record: ScheduleRecord,
  { definition, readings }: Pick<CheckedRoutine, 'definition' | 'readings'>,
  author: Author,
  devices: StoredDevices,
): StoredRoutine {
  const time = now()
  const duplicate =
    definition.name === undefined && record.routines.find((other) => isDuplicate(record, other, definition))
  if (duplicate) return { routine: joinDuplicate(record, duplicate, author, time), change: 'known' }

  const former = formerOf(record, definition.name, devices)
  // Saving again lifts neither a pause that the user asked for, nor one that only the householder may lift.
  const pause = former?.pause?.cause === 'requested' || needsHouseholder(former?.pause) ? former!.pause : undefined
  const routine: Routine = {
    ...structuredClone(definition),
    id: former?.id ?? newId(),
    author: needsHouseholder(pause) ? former!.author : author,
    savedAt: time,
    pause,
    lastRuns: former?.lastRuns ?? [],
    trigger: definition.when && { firedAt: former?.trigger?.firedAt, today: former?.trigger?.today },
  }
  if (former) {
    dropRuns(record, former)
    keepHiddenExceptions(former, routine, devices)
  }
  record.routines = [...record.routines.filter((other) => other !== former), routine]
  if (!pause) {
    // A delay of one second may have passed while the routine was checked.
    resume(
      record,
      routine,
      routine.timetable.starts?.kind === 'instant' ? Math.min(time, routine.timetable.starts.at - 1) : time,
    )
    applyFirstPoll(routine, readings, time)
  }
  dropOldestFinished(record)
  requireWithinLimits(record)
  return { routine, change: former ? 'replaced' : 'new' }
}

export function cannotBeEdited(name: string): GatewayError {
  return new GatewayError('forbidden', `${name} can be changed only by the householder, on the account page.`)
}

function formerOf(record: ScheduleRecord, name: string | undefined, devices: StoredDevices): Routine | undefined {
  if (name === undefined) return undefined
  const { found, tier } = matchRoutines(name, record.routines)
  const former = tier <= Tier.exact ? found[0] : undefined
  if (former && hasHiddenDevice(former, devices)) throw cannotBeEdited(`The routine ${quote(name)}`)
  return former
}

/** An assistant cannot see that a hidden lamp was excepted, so its edit must not let that lamp join. */
function keepHiddenExceptions(former: Routine, routine: Routine, devices: StoredDevices): void {
  const spared = former.steps.flatMap(({ action }) => (action.kind === 'change' && action.spared) || [])
  const hidden = spared.filter((part) => devices.isHidden(part))
  for (const { action } of routine.steps)
    if (action.kind === 'change' && action.joining && hidden.length > 0)
      action.spared = [...(action.spared ?? []), ...hidden]
}

/**
 * Stores the conditions' present state. A condition that is true already does not fire, and its time counts from now.
 */
function applyFirstPoll(routine: Routine, readings: CheckedRoutine['readings'], time: number): void {
  const conditions = watchedConditions(routine)
  const hours = conditions.length > 0 ? hoursOf(routine, time) : undefined
  if (!hours || hours.from > time) return
  Object.assign(routine, { windowFrom: hours.from, watched: [] })
  const truths = observeAll(conditions, routine.watched!, { readings, time, dueAt: time })
  if (routine.when) routine.trigger!.wasMet = allOf(truths.slice(0, routine.when.length)) ?? false
}

function isDuplicate(record: ScheduleRecord, other: Routine, asked: RoutineDefinition): boolean {
  if (other.name !== undefined || other.finishedAt !== undefined || needsHouseholder(other.pause)) return false
  // A trigger that fires once is used up as soon as it has a run.
  if (other.timetable.once && record.runs.some(({ routineId }) => routineId === other.id)) return false
  const isRetried = other.askedAt === asked.askedAt && (nextRunOf(record, other)?.start.at ?? 0) > now()
  const { firstDate, fixedZone, ...ofRelease } = other.timetable
  const timetable = fixedZone === undefined ? other.timetable : ofRelease
  return (
    sameTimetable(timetable, asked.timetable, isRetried ? SAME_DELAY_MS : 0) &&
    comparisonKeyOf(other) === comparisonKeyOf(asked)
  )
}

function comparisonKeyOf(routine: RoutineDefinition): string {
  const ofStep = ({ action, at, duration, transitionMs }: Step): unknown[] => {
    const targets = action.targets.map(({ uuid, elements }) => `${uuid}:${String(elements)}`).sort()
    const what =
      action.kind === 'change'
        ? [targets, action.changes]
        : action.kind === 'scene'
          ? action.scene
          : [targets, action.text]
    return [what, at, duration, transitionMs]
  }
  const conditions = [routine.when, routine.if, routine.until].map((some) =>
    some?.map(({ source, reading, operator, value, forMs }) => [
      source.uuid,
      source.elements,
      reading,
      operator,
      value,
      forMs,
    ]),
  )
  return JSON.stringify([routine.steps.map(ofStep), conditions])
}

/** Adds a second author to a routine, so that the routine goes on if the first author's connection ends. */
function joinDuplicate(record: ScheduleRecord, duplicate: Routine, author: Author, time: number): Routine {
  if (duplicate.pause) {
    takeOver(duplicate, author, time)
    resume(record, duplicate, time)
  }
  const authors = [duplicate.author, ...(duplicate.otherAuthors ?? [])]
  if (!authors.some(({ connectionId }) => connectionId === author.connectionId))
    Object.assign(duplicate, { savedAt: time, otherAuthors: [...authors.slice(1), author].slice(-MAX_OTHER_AUTHORS) })
  return duplicate
}
