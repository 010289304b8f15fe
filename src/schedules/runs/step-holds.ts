import { SECOND } from '../../base/time-words.js'
import type { Order } from '../../home/control/order.js'
import { needsPower, switchesOn, type Setting } from '../../home/control/plan/settings.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { includesElement } from '../../home/control/select/stored-targets.js'
import type { HeldCommand } from '../holds/held-command.js'
import { longestUntil, whyNoDuration } from '../holds/duration-rules.js'
import type { HoldTerms } from '../model/hold.js'
import type { Step } from '../model/routine.js'
import { endOf, timeOfDayOf } from '../time/index.js'
import type { DueStep } from './due-work.js'
import { switchedOffBy } from '../routines/step-effects.js'

/** A start that is late by at most this, or by a tenth of its duration, keeps the end that was promised. */
const ON_TIME_MS = 2 * SECOND

type End = Pick<HoldTerms, 'endsAt' | 'endsBy' | 'waitsForUntil'>

/** One step's orders with their ends: by the step's duration, by the run's `until`, or by a later step's "off". */
export function heldStep(due: DueStep, orders: readonly Order[], time: number, devices?: StoredDevices): HeldCommand {
  const { routine, run, pending, step } = due
  const startedAt = pending.fade?.startedAt ?? time
  const byDuration = endByDuration(due, startedAt)
  const starting = orders.filter(({ settings }) => settings.some(({ set }) => switchesOn(set) || needsPower(set)))
  const longest = byDuration ?? { endsAt: startedAt + longestUntil(starting.map(({ appliance }) => appliance)) }
  const { id: scheduleId, author, clock, locationId } = routine
  const terms = { scheduleId, runId: run.id, author, zone: clock.zone, locationId, chain: run.chain }

  function termsOf(order: Order, setting: Setting): HoldTerms | undefined {
    // A lock stays locked whatever becomes of its `until`. An infrared device holds its power, and nothing else.
    const canWait = !whyNoDuration(order) || (switchesOn(setting.set) && !order.appliance.door)
    const own = run.until && canWait ? { ...longest, waitsForUntil: true as const } : byDuration
    const byStep = switchesOn(setting.set) ? endByLaterStep(due, setting, devices) : undefined
    const end = byStep && byStep.endsAt <= (own?.endsAt ?? Infinity) ? { ...own, ...byStep } : own
    return end && { ...terms, ...end }
  }
  return {
    id: `${run.id}.${pending.index}`,
    orders,
    termsOf,
    dueAt: pending.dueAt,
    undoId: run.requested && run.id,
    changes: step.action.kind === 'change' ? step.action.changes : undefined,
  }
}

/** A pump that starts late still runs for its whole duration. */
function endByDuration(
  { routine, pending: { start }, step: { duration } }: DueStep,
  startedAt: number,
): End | undefined {
  if (!duration) return undefined
  if ('until' in duration) return { endsAt: endOf(duration, start, routine.clock), endsBy: duration.until }
  const isOnTime = startedAt - start.at <= Math.max(ON_TIME_MS, duration.ms / 10) && start.at + duration.ms > startedAt
  return { endsAt: (isOnTime ? start.at : startedAt) + duration.ms }
}

/**
 * If a later step switches off what this one switches on, its time becomes a hold's end, which no pause or edit
 * removes.
 */
function endByLaterStep(
  { routine, run, pending }: DueStep,
  setting: Setting,
  devices?: StoredDevices,
): End | undefined {
  const later = run.steps.find(
    ({ index, dueAt, fade }) => dueAt > pending.dueAt && !fade && switchesOff(routine.steps[index]!, setting, devices),
  )
  if (!later) return undefined
  const { at, transitionMs = 0 } = routine.steps[later.index]!
  return { endsAt: later.dueAt + transitionMs, endsBy: transitionMs === 0 ? timeOfDayOf(at) : undefined }
}

function switchesOff(step: Step, setting: Setting, devices: StoredDevices | undefined): boolean {
  const stored = switchedOffBy(step)
  const withJoined = stored.length > 0 && step.action.kind === 'change' ? devices?.targetsOf(step.action) : undefined
  return (withJoined ?? stored).some((target) => includesElement(target, setting))
}
