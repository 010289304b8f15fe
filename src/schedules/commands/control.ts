import { invalid } from '../../home/answers/error-messages.js'
import type { ControlRequest } from '../../home/control/control-home.js'
import type { ControlResult, Progress } from '../../home/control/order.js'
import { noteOf } from '../answers/notes.js'
import type { Promised } from '../answers/schedule-row.js'
import type { Call } from '../dependencies.js'
import { requireLastingGateway, type AskedTiming } from '../requests/asked.js'
import { checkRoutine } from '../requests/check-routine.js'
import { save } from '../requests/save.js'
import { meansOnce } from '../time/index.js'
import { sendNow } from './send-now.js'

export type ControlAnswer = ControlResult & { schedule?: Promised }

/** `control_home`: a command for now, or a routine of one step. */
export async function control(
  call: Call,
  asked: ControlRequest & AskedTiming,
  progress?: Progress,
): Promise<ControlAnswer> {
  const { at, duration, repeat, whenDevice, when, ...request } = asked
  const { location, dryRun, ...step } = request
  if ((whenDevice === undefined) !== (when === undefined))
    throw invalid(
      'whenDevice and when go together: a device, and a reading such as "contact=open". For a time, give at.',
    )
  if (!isForLater(asked)) {
    const planned = await call.home.commands.planControl(request)
    const { result, schedule, note } = await sendNow(call, planned, { duration, dryRun, progress })
    return { ...result, schedule, note: noteOf(note, result.note) }
  }

  requireLastingGateway(call.caller)
  const trigger = when === undefined ? {} : { when: [{ device: whenDevice!, state: when }], repeat: repeat ?? 'once' }
  const checked = await checkRoutine(call.home, { steps: [{ ...step, duration }], at, repeat, location, ...trigger })
  const { schedule, note } = await save(call, checked, dryRun)
  const result = checked.actions[0]!.result!
  const results = result.results.map((row) =>
    row.status === 'planned' && !dryRun ? { ...row, status: 'scheduled' as const } : row,
  )
  return { ...result, results, schedule, note: noteOf(note, result.note) }
}

/** Models write "once" into `repeat` when they mean no repeat. */
export function isForLater({ at, when, repeat }: AskedTiming): boolean {
  return at !== undefined || when !== undefined || (repeat !== undefined && !meansOnce(repeat))
}
