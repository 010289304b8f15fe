import { Type, type Static } from '@sinclair/typebox'
import { isoAt, type Zone } from '../../base/home-time.js'
import { durationInWords } from '../../base/time-words.js'
import { actionInWords, settingsInWords } from '../../home/activity/action-summary.js'
import type { Activity } from '../../home/activity/activity-log.js'
import type { ActivityEntry, ActivityTarget, DeviceAction } from '../../home/activity/entry.js'
import { limitTargets } from '../../home/activity/limits.js'
import { IN_PERSON } from '../../home/activity/older-activity.js'
import { reasonInWords } from '../../home/activity/reasons.js'
import { Choice } from './arguments.js'

/** How many targets an entry shows in addition to its doors. The `device` filter finds any other target. */
const TARGETS_SHOWN = 12

const TargetRow = Type.Object({
  name: Type.String(),
  otherNames: Type.Optional(Type.Array(Type.String())),
  room: Type.Optional(Type.String()),
  location: Type.Optional(Type.String()),
  did: Type.Optional(Type.String({ description: 'What was sent to it' })),
  status: Type.String(),
})

export const ActivityRow = Type.Object({
  at: Type.String(),
  by: Choice(['assistant', 'schedule', 'householder', 'gateway']),
  client: Type.Optional(Type.String({ description: 'The assistant that did it, or that set the schedule' })),
  schedule: Type.Optional(Type.String()),
  scheduleName: Type.Optional(Type.String()),
  action: Type.String(),
  duration: Type.Optional(Type.String()),
  outcome: Type.String({ description: 'ok, missed, failed and so on. Each target has a status of its own' }),
  reason: Type.Optional(Type.String()),
  runs: Type.Optional(Type.Integer({ description: 'How many equal runs there were, from firstAt to at' })),
  firstAt: Type.Optional(Type.String()),
  targets: Type.Array(TargetRow),
  more: Type.Optional(Type.Integer({ description: 'How many further targets there were' })),
})

export function activityRow(entry: ActivityEntry, zone: Zone = 0): Static<typeof ActivityRow> {
  const { at, by, client, routine, durationMs, outcome, reason, earlier, targets, more } = limitTargets(
    entry,
    TARGETS_SHOWN,
  )
  return {
    at: isoAt(at, zone),
    by: by === 'routine' ? 'schedule' : by,
    client: by === 'householder' ? IN_PERSON : client,
    schedule: routine?.id,
    scheduleName: routine?.name,
    action: wholeActionInWords(entry, zone),
    duration: durationMs === undefined ? undefined : durationInWords(durationMs),
    outcome,
    reason: reason && reasonInWords(reason),
    runs: earlier && earlier.length + 1,
    firstAt: earlier && isoAt(earlier.at(-1)!, zone),
    targets: targets.map(targetRow),
    more,
  }
}

/** If entries were dropped for lack of space, says from when the activity is complete. */
export function droppedEntriesNote({ wholeSince, doorsWholeSince }: Activity, zone: Zone): string | undefined {
  if (wholeSince === undefined) return undefined
  const doors = doorsWholeSince === undefined ? ' No entry about a door or gate is missing.' : ''
  return `Some entries were dropped for lack of space. The record is whole after ${isoAt(wholeSince, zone)}.${doors}`
}

/** Such as `cancel a schedule: power off, at 2026-12-24T23:00:00+07:00`. */
function wholeActionInWords({ action, routine }: ActivityEntry, zone: Zone): string {
  const details = [
    routine?.does && actionInWords(routine.does),
    routine?.startsAt && `${routine.repeats ? 'repeating from' : 'at'} ${isoAt(routine.startsAt, zone)}`,
    routine?.triggered && 'on a trigger',
  ].filter(Boolean)
  const until = action.kind === 'pause' && action.until ? ` until ${isoAt(action.until, zone)}` : ''
  return actionInWords(action) + until + (details.length > 0 ? `: ${details.join(', ')}` : '')
}

function targetRow({ name, otherNames, room, home, did = [], status }: ActivityTarget): Static<typeof TargetRow> {
  return { name, otherNames, room, location: home, did: did.map(deviceActionInWords).join('; ') || undefined, status }
}

function deviceActionInWords({ settings, delayMs, durationMs }: DeviceAction): string {
  return [
    settingsInWords(settings) || 'an unknown command',
    delayMs && `after ${durationInWords(delayMs)}`,
    durationMs && `for ${durationInWords(durationMs)}`,
  ]
    .filter(Boolean)
    .join(' ')
}
