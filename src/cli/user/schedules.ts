import { Registry } from 'prom-client'
import { createLogger } from '../../base/logger.js'
import { ChoiceStore } from '../../home/choices/choice-store.js'
import { Homes } from '../../home/homes.js'
import type { Owner } from '../../home/owner.js'
import { openJobQueues } from '../../queue/open-job-queues.js'
import { ScheduleEngine } from '../../schedules/engine.js'
import { errorLog, type Installation } from '../operator/installation.js'
import { counted, exitCodes, Refusal } from '../operator/terminal.js'

/** A pump must stop before the gateway forgets that it runs. So an end that is not confirmed holds up the erasing. */
export async function windUpSchedules(installation: Installation, owner: Owner): Promise<void> {
  const { settings, store, cloud, projects, connections } = installation
  const homes = await Homes.start({
    cloud,
    storage: installation,
    choices: new ChoiceStore(installation),
    confirmTimeoutMs: settings.CONTROL_CONFIRM_TIMEOUT,
    clientNameOf: async () => undefined,
    onError: (err) => errorLog.error({ err }, 'could not record what was done in a home'),
  })
  const queues = await openJobQueues({ settings, store, log: errorLog })
  try {
    // The audit lines go to standard error, beside the command's answer.
    const log = createLogger('info', process.stderr)
    const parts = { queue: queues.get('due'), homes, projects, connections, log, registry: new Registry() }
    const left = await new ScheduleEngine({
      ...parts,
      storage: installation,
      watchIntervalMs: settings.WATCH_INTERVAL,
    }).windUp(owner)
    if (left === 0) return
    throw new Refusal(
      `The user is signed out, but nothing was erased: ${counted(left, 'duration')} could not be ended, so a device may still be running. ` +
        'Run this again when the device and the cloud answer. The gateway keeps trying, until a day after the end was due.',
      exitCodes.failed,
    )
  } finally {
    homes.close()
    await queues.close()
  }
}
