import { DAY } from '../../base/time-words.js'
import { isPlainLight, type StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Part } from '../../home/control/select/stored-targets.js'
import type { StopReason } from '../../notices/notice.js'
import { limits } from '../limits.js'
import type { ConditionState, Routine, Step } from '../model/routine.js'
import { onlyStops } from '../model/routine-queries.js'
import type { Run } from '../model/run.js'
import { holdsWaitingFor, type ScheduleRecord } from '../model/schedule-record.js'
import { addRun, dropSteps, forgetWhatWasWatched, noteOutcome, pause } from '../routines/lifecycle.js'
import { isLoop, takeChain } from './loops.js'
import { allOf, observeAll, ON_TIME_MS, type Poll } from './observe.js'
import {
  hoursOf,
  lastingTimes,
  presentHours,
  runsWithUntil,
  watchedConditions,
  watchedRoutines,
} from './what-to-watch.js'
import { independentStops } from '../routines/step-effects.js'
import type { Occurrence } from '../time/index.js'

/** A routine that the gateway has kept from running. */
export interface Stopped {
  routine: Routine
  reason: Extract<StopReason, 'device_hidden' | 'device_gone' | 'loop' | 'too_many_runs'>
}

/** Applies the result of one poll to a record. A trigger that fires gets a run, which starts like any other. */
export function applyPoll(record: ScheduleRecord, poll: Poll): Stopped[] {
  for (const run of runsWithUntil(record)) followUntil(record, run, poll)
  return watchedRoutines(record).flatMap((routine) => {
    const reason = followRoutine(record, routine, poll)
    return reason ? [{ routine, reason }] : []
  })
}

function followUntil(record: ScheduleRecord, run: Run, poll: Poll): void {
  const { conditions, watched } = run.until!
  const isLost = conditions.some(({ source }) => poll.readings?.of(source).lost)
  if (!isLost && !allOf(observeAll(conditions, watched, poll))) return
  for (const hold of holdsWaitingFor(record, run.id)) {
    Object.assign(hold, { endsAt: Math.min(hold.endsAt, poll.time), endsBy: undefined })
    if (!isLost) delete hold.waitsForUntil
  }
  delete run.until
  dropSteps(run)
}

function followRoutine(record: ScheduleRecord, routine: Routine, poll: Poll): Stopped['reason'] | undefined {
  const { time } = poll
  const hours = presentHours(routine, time)
  if (!hours) {
    if (routine.when && !hoursOf(routine, time)) routine.finishedAt = time
    return void forgetWhatWasWatched(routine)
  }

  const conditions = watchedConditions(routine)
  const lost = routine.when?.find(({ source }) => poll.readings?.of(source).lost)
  if (lost) return loseDevice(routine, lost.source, poll)
  if (poll.readings) delete routine.lostDevice

  const opens = routine.windowFrom !== hours.from
  if (opens) {
    Object.assign(routine, { windowFrom: hours.from, watched: [] })
    // The hours of `between` count as one more condition, which has just become true. Days only limit a trigger.
    if (routine.when) routine.trigger = { ...routine.trigger, wasMet: routine.timetable.between ? false : undefined }
  }
  const states = (routine.watched ??= [])
  const lastedAt = Math.max(0, ...lastingTimes(routine.when ?? [], states).filter(Number.isFinite))
  const truths = observeAll(conditions, states, poll)
  if (opens) countFromWindowStart(states, Math.max(hours.from, routine.savedAt), time)
  if (!routine.when) return undefined

  const trigger = (routine.trigger ??= {})
  const isMet = allOf(truths.slice(0, routine.when.length))
  if (isMet && trigger.wasMet === false) return fire(record, routine, poll, firingTime(routine, lastedAt, poll))
  if (isMet !== undefined) Object.assign(trigger, { wasMet: isMet, waitsUntil: undefined })
  return undefined
}

/**
 * The first poll comes just after a trigger's hours begin, so its counts start at that beginning. If the poll is late,
 * they start no earlier than the device's last report.
 */
function countFromWindowStart(states: ConditionState[], opensAt: number, time: number): void {
  for (const state of states.filter(({ since }) => since !== undefined))
    state.since = time - opensAt < ON_TIME_MS ? opensAt : Math.min(time, Math.max(opensAt, state.reportedAt ?? time))
}

/** Notes that a condition's device is hidden or gone. The routine stays, and starts again if the device comes back. */
function loseDevice(routine: Routine, source: Part, poll: Poll): Stopped['reason'] | undefined {
  if (routine.lostDevice) return undefined
  Object.assign(routine, { lostDevice: source, watched: undefined })
  delete routine.trigger?.wasMet
  return poll.readings!.of(source).lost === 'hidden' ? 'device_hidden' : 'device_gone'
}

function fire(record: ScheduleRecord, routine: Routine, poll: Poll, at: number): Stopped['reason'] | undefined {
  const { time } = poll
  const trigger = routine.trigger!
  const start = { at, plannedAt: at, triggered: true }
  const commands = routine.steps.filter(({ action }) => action.kind !== 'notify')
  const stops = commands.length > 0 && commands.every(onlyStops)
  const { firedAt = -Infinity } = trigger
  const coolsDown = firedAt <= time && time < firedAt + limits.cooldownMs
  if (coolsDown && !routine.steps.every((step) => needsNoCooldown(step, poll.readings!.devices))) {
    if (trigger.waitsUntil === undefined) runOnlyStops(record, routine, start)
    trigger.waitsUntil = firedAt + limits.cooldownMs
    return undefined
  }
  Object.assign(trigger, { wasMet: true, waitsUntil: undefined })
  const chain = takeChain(routine)
  const isSpent = routine.timetable.once && record.runs.some(({ routineId }) => routineId === routine.id)
  if (isSpent) return undefined

  // Stopping a trigger that switches off could leave a pump on.
  if (!stops && isLoop(routine, chain)) {
    noteOutcome(routine, { id: `${routine.id}-loop`, start }, 'skipped', { code: 'loop' })
    pause(record, routine, { cause: 'loop', since: time })
    return 'loop'
  }
  if (!trigger.today || Math.abs(time - trigger.today.from) >= DAY) trigger.today = { from: time, runs: 0 }
  if (!stops && trigger.today.runs >= limits.runsADay) {
    noteOutcome(routine, { id: `${routine.id}-capped-${trigger.today.from}`, start }, 'capped')
    runOnlyStops(record, routine, start)
    return 'too_many_runs'
  }
  trigger.today.runs++
  trigger.firedAt = time
  addRun(record, routine, start, { chain: [...chain, routine.id].slice(-2 * limits.triggers) })
  return undefined
}

/** Runs only the steps that switch off. A cooldown or the daily limit never holds those back. */
function runOnlyStops(record: ScheduleRecord, routine: Routine, start: Occurrence): void {
  const stops = independentStops(routine.steps)
  if (stops.length === 0 || routine.timetable.once) return
  const run = addRun(record, routine, start)
  run.steps = run.steps.filter(({ index }) => stops.includes(index))
}

/** Lights, notices and switching off need no cooldown. A pump or a compressor must not be started again and again. */
export function needsNoCooldown(step: Step, devices: StoredDevices): boolean {
  const { kind, targets } = step.action
  if (kind === 'notify' || onlyStops(step)) return true
  return targets.length > 0 && targets.flatMap((target) => devices.appliancesOf(target)).every(isPlainLight)
}

/**
 * When a trigger fires: now, or at the time of the change if that was long ago in an outage. Such a late run is
 * recorded as missed, and nothing is sent.
 */
function firingTime(routine: Routine, lastedAt: number, { time, dueAt }: Poll): number {
  const moments = routine.when!.map(({ forMs = 0 }, index) => (routine.watched![index]!.reportedAt ?? 0) + forMs)
  const metAt = Math.max(dueAt, lastedAt, routine.windowFrom!, routine.trigger!.waitsUntil ?? 0, ...moments)
  return time - metAt > limits.latenessMs ? metAt : time
}
