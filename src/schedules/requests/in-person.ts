import { setTimeout as sleep } from 'node:timers/promises'
import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import { instantOf } from '../../base/home-time.js'
import { SECOND } from '../../base/time-words.js'
import { zoneOf } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import type { Author, Routine } from '../model/routine.js'
import { isOrphaned, onlyStops, startsByItself } from '../model/routine-queries.js'
import { recordOwnerOf } from '../model/schedule-record.js'
import { obstacleTo, takeOver } from '../routines/connections.js'
import { pause, resume } from '../routines/lifecycle.js'
import { devicesOf, loadRecord, scheduleNotFound } from './load.js'
import { mentionOf } from './save.js'
import { noteUpdated } from './update.js'

// The requests that only the householder may make, on the account pages.

/** How long "end now" waits for the devices to confirm. */
const MAX_WAIT_MS = 6 * SECOND
const POLL_MS = 100

/** Resumes a routine that has lost its connection. The caller must check that the new one is the user's own. */
export async function handOver({ dependencies, caller, home }: Call, id: string, author: Author): Promise<void> {
  if (await obstacleTo(dependencies.connections, author.connectionId))
    throw new GatewayError('forbidden', 'That connection has ended, or may only view.')
  const { result: routine } = await dependencies.scheduleStore.update(recordOwnerOf(caller), (record) => {
    const found = record.routines.find((one) => one.id === id)
    if (!found) throw scheduleNotFound('The routine was not found.')
    const wasOrphaned = isOrphaned(found)
    takeOver(found, author, now())
    if (wasOrphaned) resume(record, found, now())
    return found
  })
  await home.unattended.noteActivity({
    by: 'assistant',
    routine: mentionOf(routine),
    action: { kind: 'resume' },
    outcome: 'ok',
    targets: [],
  })
}

/**
 * Whether "pause all" covers a routine. One that is paused without a date is left out, or it would resume on that date.
 */
export function pausesWithAll(routine: Routine): boolean {
  const { finishedAt, pause: why } = routine
  return startsByItself(routine) && finishedAt === undefined && (!why || why.until !== undefined)
}

/** Pauses routines until a day begins in each one's home. `date` is in days since 1970. Gives their number. */
export async function pauseAll(call: Call, date: number): Promise<number> {
  const [devices, loaded] = await Promise.all([devicesOf(call), loadRecord(call)])
  const untilOf = (routine: Routine): number => instantOf({ date, time: 0 }, zoneOf(routine))
  const { record, result } = await call.dependencies.scheduleStore.update(loaded, (stored) => {
    const meant = stored.routines.filter((one) => pausesWithAll(one) && untilOf(one) > now())
    const changed = meant.filter((one) => one.pause?.until !== untilOf(one))
    for (const one of changed) pause(stored, one, { cause: 'requested', since: now(), until: untilOf(one) })
    return { changed, count: meant.length }
  })
  for (const one of result.changed)
    await noteUpdated(call, record, one, { kind: 'pause', until: untilOf(one) }, devices)
  return result.count
}

/** Resumes those of the routines that somebody asked to pause. */
export async function resumeAll(call: Call, ids: readonly string[]): Promise<void> {
  const [devices, loaded] = await Promise.all([devicesOf(call), loadRecord(call)])
  const { record, result } = await call.dependencies.scheduleStore.update(loaded, (stored) => {
    const meant = stored.routines.filter((one) => ids.includes(one.id) && one.pause?.cause === 'requested')
    for (const one of meant) resume(stored, one, now())
    return meant
  })
  for (const one of result) await noteUpdated(call, record, one, { kind: 'resume' }, devices)
}

/** Lets a schedule's running timers end now, by the rules of any end. True once their ends are over. */
export async function endNow({ dependencies: { scheduleStore }, caller }: Call, id: string): Promise<boolean> {
  const owner = recordOwnerOf(caller)
  const { result: commandIds } = await scheduleStore.update(owner, (record) => {
    const holds = record.holds.filter(({ scheduleId }) => scheduleId === id)
    for (const hold of holds) {
      Object.assign(hold, { endsAt: Math.min(hold.endsAt, now()), endsBy: undefined, waitsForUntil: undefined })
      if (hold.tries) hold.tries.nextAt = now()
    }
    // A later step of the same run must not start the device again.
    const routine = record.routines.find((one) => one.id === id)
    for (const run of record.runs.filter((one) => holds.some(({ runId }) => runId === one.id)))
      run.steps = run.steps.filter(({ index, claim }) => claim ?? (routine && onlyStops(routine.steps[index]!)))
    return holds.map(({ commandId }) => commandId)
  })
  const giveUpAt = performance.now() + MAX_WAIT_MS
  while (performance.now() < giveUpAt) {
    await sleep(POLL_MS)
    const { holds } = await scheduleStore.read(owner)
    if (!holds.some(({ commandId }) => commandIds.includes(commandId))) return true
  }
  return false
}
