import { now } from '../../base/clock.js'
import { GatewayError } from '../../base/errors.js'
import type { Call } from '../dependencies.js'
import { isOrphaned, type Author } from '../model/routine.js'
import { recordOwnerOf } from '../model/schedule-record.js'
import { obstacleTo, takeOver } from '../routines/connections.js'
import { resume } from '../routines/lifecycle.js'
import { scheduleNotFound } from './load.js'
import { mentionOf } from './save.js'

// What only the householder may do, on the account pages.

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

/** Lets a schedule's running timers end now, by the rules of any end. False if it has none. */
export async function endNow({ dependencies, caller }: Call, id: string): Promise<boolean> {
  const { result } = await dependencies.scheduleStore.update(recordOwnerOf(caller), (record) => {
    const holds = record.holds.filter(({ scheduleId }) => scheduleId === id)
    for (const hold of holds) {
      Object.assign(hold, { endsAt: Math.min(hold.endsAt, now()), endsBy: undefined, waitsForUntil: undefined })
      if (hold.tries) hold.tries.nextAt = now()
    }
    return holds.length > 0
  })
  return result
}
