import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import type { Order, PlannedCommand, Progress } from '../../home/control/order.js'
import { hasValue } from '../../home/control/plan/settings.js'
import { failAllButStops } from '../../home/control/send/send.js'
import { DRY_RUN, noteOf } from '../answers/notes.js'
import type { Call } from '../dependencies.js'
import type { HeldCommand, HoldChanges, PlacedHolds } from '../holds/held-command.js'
import { placeHolds } from '../holds/place-holds.js'
import { settleHolds } from '../holds/settle-holds.js'
import { requireDurationFits } from '../holds/duration-rules.js'
import type { Hold } from '../model/hold.js'
import { emptyRecord, recordOwnerOf, type ScheduleRecord } from '../model/schedule-record.js'
import { newId, schedulesIn } from '../model/schedule.js'
import { authorOf, requireLastingGateway } from '../requests/asked.js'
import { requireWithinLimits } from '../requests/user-limits.js'
import { endOf, endsAtTimeOfDay, parseDuration } from '../time/index.js'
import { describer, type Described, type Timer } from './describe-command.js'

const NOT_STORED =
  'The gateway cannot write to its store just now, so a timer on this device may still switch it on again. Check list_schedules later.'

interface NowOptions {
  duration?: string
  dryRun?: boolean
  progress?: Progress
}

type SentNow<Result> = Described & { result: Result }

/** Sends a planned command, updates the holds, and releases the command. Its end is stored before it is sent. */
export async function sendNow<Result>(
  call: Call,
  planned: PlannedCommand<Result>,
  options: NowOptions,
): Promise<SentNow<Result>> {
  try {
    const timer = options.duration === undefined ? undefined : await readTimer(call, planned.orders, options.duration)
    const id = newId()
    const changes = planned.action.kind === 'change' ? planned.action.changes : undefined
    const command: HeldCommand = { id, undoId: id, orders: planned.orders, changes, termsOf: () => timer?.terms }
    return await (options.dryRun
      ? preview(call, planned, command, timer)
      : send(call, planned, command, timer, options))
  } finally {
    await planned.release()
  }
}

async function readTimer(call: Call, orders: readonly Order[], text: string): Promise<Timer> {
  requireLastingGateway(call.caller)
  const locationId = orders[0]?.appliance.device.locationId
  const age = endsAtTimeOfDay(text) ? 'fresh' : 'recent'
  const [clock, author] = await Promise.all([call.home.clock(age, locationId), authorOf(call)])
  const at = now()
  const duration = parseDuration(text, { now: at, clock })
  requireDurationFits(orders)
  const end = 'ms' in duration ? { askedMs: duration.ms } : { endsBy: duration.until }
  const endsAt = endOf(duration, { at, plannedAt: at }, clock)
  return { clock, terms: { scheduleId: newId(), author, zone: clock.zone, locationId, endsAt, ...end } }
}

async function send<Result>(
  call: Call,
  planned: PlannedCommand<Result>,
  command: HeldCommand,
  timer: Timer | undefined,
  { progress }: NowOptions,
): Promise<SentNow<Result>> {
  const { scheduleStore, books } = call.dependencies
  const owner = recordOwnerOf(call.caller)
  let record = emptyRecord(owner)
  let holds: PlacedHolds = { placed: [], voided: [], earlierIds: [] }
  let isStored = true
  try {
    await books.adopt(scheduleStore.idOf(owner))
    ;({ record } = await scheduleStore.update(owner, (stored) => (holds = place(stored, command, timer))))
  } catch (error) {
    if (!(error instanceof GatewayError) || error.code !== 'store_unavailable') throw error
    isStored = false
    // A write whose answer was lost may have been stored all the same, so the holds are settled below in any case.
    if (timer) for (const order of planned.orders) order.failure = error
    else failAllButStops(planned.orders, error)
  }
  // Read before anything is sent, since the answer must not fail afterwards.
  const describe = await describer(call, record, command, timer).catch(() => undefined)

  const durationMs = timer && timer.terms.endsAt - now()
  let changes: HoldChanges = { replaced: [], voided: [] }
  const result = await call.home.commands
    .send(planned, { progress, commandId: command.id, durationMs: timer?.terms.askedMs ?? durationMs })
    .finally(async () => {
      if (holds.placed.length + holds.earlierIds.length > 0)
        ({ record, changes } = await settle(call, record, command, holds))
    })
  const described = describe?.(record, { ...changes, voided: [...holds.voided, ...changes.voided] })
  const mayRestart = !isStored && holds.voided.length > 0
  return { result, schedule: described?.schedule, note: mayRestart ? NOT_STORED : described?.note }
}

async function preview<Result>(
  call: Call,
  planned: PlannedCommand<Result>,
  command: HeldCommand,
  timer: Timer | undefined,
): Promise<SentNow<Result>> {
  const result = planned.preview()
  const record = await call.dependencies.scheduleStore.read(recordOwnerOf(call.caller))
  const holds = place(record, command, timer)
  const describe = await describer(call, record, command, timer)
  for (const order of planned.orders) order.outcome = { status: 'confirmed' }
  const { replaced, voided } = settleHolds(record, command, holds, now())
  const { schedule, note } = describe(record, { replaced, voided: [...holds.voided, ...voided] })
  return { result, schedule: schedule && { ...schedule, id: undefined }, note: note && noteOf(note, DRY_RUN) }
}

/** Places the command's holds. A request that is repeated keeps its timer's id. */
function place(record: ScheduleRecord, command: HeldCommand, timer: Timer | undefined): PlacedHolds {
  const settings = command.orders.flatMap((order) => order.settings)
  const isReplaced = ({ uuid, element, set, implied }: Hold): boolean =>
    settings.some((one) => one.uuid === uuid && one.element === element && (implied || hasValue(set, one.set)))
  const replaced = timer ? schedulesIn(record).filter(({ routine, holds }) => !routine && holds.every(isReplaced)) : []
  const duplicate = replaced.find(({ holds }) =>
    holds.every(({ askedMs, endsAt }) => (askedMs ?? endsAt) === (timer!.terms.askedMs ?? timer!.terms.endsAt)),
  )
  if (duplicate) timer!.terms.scheduleId = duplicate.id
  const holds = placeHolds(record, command, now())
  if (holds.placed.length > 0 && !duplicate) requireWithinLimits(record, replaced.length)
  return holds
}

/** Settles the command's holds. If the store is down, the answer does not wait, and the write is retried later. */
async function settle(
  { dependencies: { scheduleStore, log } }: Call,
  placedIn: ScheduleRecord,
  command: HeldCommand,
  holds: PlacedHolds,
): Promise<{ record: ScheduleRecord; changes: HoldChanges }> {
  const change = (record: ScheduleRecord): HoldChanges => settleHolds(record, command, holds, now())
  try {
    const { record, result } = await scheduleStore.update(placedIn, change)
    return { record, changes: result }
  } catch {
    scheduleStore
      .updateWithRetries(placedIn, change)
      .catch((err: unknown) => log.error({ err }, 'a timer could not be brought up to date'))
    return { record: placedIn, changes: change(placedIn) }
  }
}
