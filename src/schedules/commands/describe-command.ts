import { now } from '../../base/clock.js'
import { timeInWords } from '../../base/home-time.js'
import type { Order } from '../../home/control/order.js'
import { isChange, putBackCommandOf } from '../../home/control/undo/restore.js'
import { mention } from '../../home/devices/appliances.js'
import { zoneRemark, type HomeClock } from '../../home/time/home-clock.js'
import { conflictNotes } from '../answers/conflicts.js'
import { namesOf } from '../answers/device-words.js'
import { noteOf } from '../answers/notes.js'
import { promiseOf, rowOf, type Promised } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import { wasSent, type HeldCommand, type HoldChanges } from '../holds/held-command.js'
import { holdsOn } from '../holds/setting-holds.js'
import { groupBy } from '../../base/group-by.js'
import type { Hold, HoldTerms } from '../model/hold.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { scheduleIn } from '../model/schedule.js'

const NAMES_SHOWN = 10

/** The duration of a command that is asked for now. */
export interface Timer {
  terms: HoldTerms
  clock: HomeClock
}

export interface Described {
  schedule?: Promised
  /** Names the timers that the command has changed, and the schedules that will act against it. */
  note?: string
}

type Describe = (record: ScheduleRecord, changes: HoldChanges) => Described

/** Reads the data for the answer before the command is sent. Gives a function that writes the answer afterwards. */
export async function describer(
  { home }: Call,
  before: ScheduleRecord,
  command: HeldCommand,
  timer: Timer | undefined,
): Promise<Describe> {
  const appSchedules = home.unattended.cachedAppSchedules()
  const hasSchedules = before.routines.length + before.holds.length + appSchedules.length > 0 || before.holdsBefore
  if (!timer && !hasSchedules) return () => ({})
  const devices = await home.unattended.devices()
  const clock = timer?.clock ?? (appSchedules.length > 0 ? await home.clock('recent') : undefined)

  return (record, { replaced, voided }) => {
    const schedule = timer && scheduleIn(record, timer.terms.scheduleId)
    const row = schedule && rowOf(schedule, record.holds, devices)
    const orders = command.orders.filter(wasSent)
    const intent = {
      scheduleId: row?.id,
      orders,
      changes: command.changes,
      from: now(),
      until: timer?.terms.endsAt,
      isNow: true,
      zone: clock?.zone,
    }
    const note = noteOf(
      row?.says,
      timer && !row && 'Nothing was changed that could be put back, so no end is scheduled.',
      timer && unknownNote(orders, schedule?.holds ?? []),
      timer?.terms.endsBy && zoneRemark(timer.clock),
      ...formerNotes(replaced, (what, time) => `This replaces ${what}, which was to end on ${time}.`),
      ...formerNotes(voided, (what, time) => `This ends ${what}, so nothing will change it on ${time}.`),
      ...conflictNotes(record, devices, appSchedules, [intent]),
    )
    return { schedule: row && promiseOf(row, false), note }
  }
}

function formerNotes(holds: Hold[], sentence: (what: string, time: string) => string): string[] {
  return groupBy(holds, ({ scheduleId }) => scheduleId)
    .slice(0, NAMES_SHOWN)
    .map((some) => {
      const { scheduleId, endsAt, zone } = some[0]!
      const labels = [...new Map(some.map(({ label }) => [label.name, label])).values()]
      return sentence(`the timer ${scheduleId} on ${namesOf(labels)}`, timeInWords(endsAt, zone))
    })
}

/** Names the appliances that stay as they are, because there is no earlier value to return to. */
function unknownNote(orders: readonly Order[], holds: Hold[]): string | undefined {
  const unknown = orders.filter(({ settings }) =>
    settings.some((one) => isChange(one) && !putBackCommandOf(one) && holdsOn(holds, one).length === 0),
  )
  const names = unknown.slice(0, NAMES_SHOWN).map(({ appliance }) => mention(appliance))
  return names.length > 0 ? `Not put back, since the earlier state is not known: ${names.join(', ')}.` : undefined
}
