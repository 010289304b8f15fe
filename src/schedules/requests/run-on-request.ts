import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { SECOND } from '../../base/time-words.js'
import { reasonInWords } from '../../home/activity/reasons.js'
import { quote } from '../../home/answers/error-messages.js'
import type { ControlResult } from '../../home/control/order.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import { noteOf } from '../answers/notes.js'
import { promiseOf, rowOf, type Promised } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import type { Routine } from '../model/routine.js'
import { isOrphaned } from '../model/routine-queries.js'
import type { Run } from '../model/run.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { scheduleIn } from '../model/schedule.js'
import { addRun, dropSteps } from '../routines/lifecycle.js'
import type { StepReport } from '../runs/report.js'
import { runDue } from '../runs/run-due.js'
import { scheduleNotFound } from './load.js'
import { mentionOf } from './save.js'
import { conflictNotes } from '../answers/conflicts.js'

/** If the caller's replica dies before it has sent anything, the queue runs the routine after this long. */
const RESERVED_MS = 20 * SECOND

export interface RanOnRequest extends ControlResult {
  /** `scheduled` if no step was due at once. */
  status: 'sent' | 'scheduled'
  schedule?: Promised
}

/** Runs a routine now, and waits for the steps that are due at once. Its later steps run as any others do. */
export async function runOnRequest(
  call: Call,
  loaded: ScheduleRecord,
  id: string,
  devices: StoredDevices,
): Promise<RanOnRequest> {
  const { dependencies, home } = call
  const { scheduleStore } = dependencies
  const { record: started, result } = await scheduleStore.update(loaded, (record) => begin(record, id))
  const { routine, run } = result
  await home.commands.noteChange({ settings: [], commandId: run.id })
  const { reported } = await runDue(dependencies, started, { runId: run.id })
  const own = reported.filter((report) => report.routine.id === id)
  const refusal = refusalIn(routine, own)
  const { record } = await scheduleStore.updateWithRetries(loaded, (stored) => {
    const ours = stored.runs.find((one) => one.id === run.id)
    if (ours) ours.requested = { reservedUntil: 0 }
    if (ours && refusal) dropSteps(ours)
  })

  home.unattended.callResults.push(...own.flatMap(({ targets = [] }) => targets))
  const outcome = refusal?.code ?? 'ok'
  await home.unattended.noteActivity({
    by: 'assistant',
    routine: mentionOf(routine),
    action: { kind: 'run' },
    outcome,
    targets: [],
  })
  if (refusal) throw refusal

  const schedule = scheduleIn(record, id)
  const isUnderWay =
    schedule?.runs.some((one) => one.id === run.id) || schedule?.holds.some(({ runId }) => runId === run.id)
  const row = isUnderWay ? rowOf(schedule!, record.holds, devices) : undefined
  const skipped = own.flatMap(({ rows }) => rows?.skipped ?? [])
  const intents = own.flatMap(({ command }) =>
    command
      ? [
          {
            ...command,
            scheduleId: id,
            from: run.start.at,
            until: row?.endsAt ? Date.parse(row.endsAt) : undefined,
            isNow: true,
          },
        ]
      : [],
  )
  return {
    status: own.length > 0 ? 'sent' : 'scheduled',
    results: own.flatMap(({ rows }) => rows?.results ?? []),
    skipped: skipped.length > 0 ? skipped : undefined,
    schedule: row && promiseOf(row, false),
    note: noteOf(
      ...own.map(problemOf),
      row && `It goes on. ${row.says}`,
      ...conflictNotes(record, devices, [], intents),
    ),
  }
}

export function requireConnection(routine: Routine): void {
  const why = 'The routine is paused, because it has lost its connection. list_schedules says how to resume it.'
  if (isOrphaned(routine)) throw new GatewayError('forbidden', `Nothing was sent. ${why}`)
}

/** Adds the new run, and stops an earlier requested run that is still under way. */
function begin(record: ScheduleRecord, id: string): { routine: Routine; run: Run } {
  const routine = record.routines.find((one) => one.id === id)
  if (!routine) throw scheduleNotFound('Nothing was sent. The routine has just been deleted.')
  requireConnection(routine)
  for (const earlier of record.runs) if (earlier.routineId === id && earlier.requested) dropSteps(earlier)
  const at = now()
  const run = addRun(
    record,
    routine,
    { at, plannedAt: at, triggered: true },
    { requested: { reservedUntil: at + RESERVED_MS } },
  )
  return { routine, run }
}

/** The error for a run in which no step was sent. */
function refusalIn({ name, id }: Routine, reports: StepReport[]): GatewayError | undefined {
  if (reports.length === 0 || !reports.every(isRefusal)) return undefined
  const code = reports.map(({ error }) => error).find((error) => error instanceof GatewayError)?.code ?? 'not_done'
  const rows = reports.flatMap(({ rows }) => [...(rows?.results ?? []), ...(rows?.skipped ?? [])])
  const why = noteOf(...reports.map(problemOf), ...rows.map((row) => `${quote(row.name)}: ${row.reason}`))
  return new GatewayError(code, `Nothing was sent. The routine ${quote(name ?? id)} did not run. ${why}`)
}

/** Whether a step was refused. A step whose time of day has passed does not count, so the rest of its run goes on. */
function isRefusal({ outcome, reason }: StepReport): boolean {
  return outcome === 'failed' || (outcome === 'skipped' && reason?.code !== 'timePassed')
}

/** A step's problem, if the rows of its devices do not show it. */
function problemOf({ steps, outcome, reason, error, rows, notice }: StepReport): string | undefined {
  if (reason) return reasonInWords(reason)
  if (notice?.delivery === 'no_phone') return 'No phone is signed up, so its notice is only listed on the account page.'
  if (rows || outcome === 'ok') return undefined
  const why = error instanceof GatewayError ? error.message.replace(/^Nothing was sent\.\s/, '') : ''
  return `Step ${steps[0]!.index + 1}: ${outcome}. ${why}`.trim()
}
