import { Registry } from 'prom-client'
import { createLogger } from '../../base/logger.js'
import { ChoiceStore } from '../../home/choices/choice-store.js'
import { Homes } from '../../home/homes.js'
import { actionInWords, settingsInWords } from '../../home/activity/action-summary.js'
import { plainSettings } from '../../home/activity/targets.js'
import { partsOfElements } from '../../home/control/select/stored-targets.js'
import type { Owner } from '../../home/owner.js'
import { openJobQueues } from '../../queue/open-job-queues.js'
import { ScheduleEngine } from '../../schedules/engine.js'
import { isPending, nextStepAt, schedulesIn, type Schedule } from '../../schedules/model/schedule.js'
import { summaryOf } from '../../schedules/runs/report.js'
import { readWithBook } from '../../schedules/storage/upgrade/books.js'
import { repeats } from '../../schedules/time/index.js'
import { isEmpty } from '../../schedules/model/schedule-record.js'
import { errorLog, type Installation } from '../operator/installation.js'
import { counted, exitCodes, Refusal } from '../operator/terminal.js'

const iso = (time: number | undefined): string | undefined =>
  time === undefined ? undefined : new Date(time).toISOString().replace(/\.\d+/, '')

export async function listSchedules(
  installation: Installation,
  owner: Owner,
  nameOf: (uuid: string) => string,
): Promise<{ data: object; line: string }[]> {
  const schedules = schedulesIn(await readWithBook(installation, owner)).filter(isPending)
  return schedules.map((schedule) => describe(schedule, nameOf))
}

function describe(schedule: Schedule, nameOf: (uuid: string) => string): { data: object; line: string } {
  const { id, routine, holds } = schedule
  const { name, steps = [], timetable, when, until, pause } = routine ?? {}
  const { clientName: client = 'Unnamed' } = routine?.author ?? holds[0]!.author
  const runsAt = iso(nextStepAt(schedule))
  const endsAt = iso(holds.length > 0 ? Math.min(...holds.map((hold) => hold.endsAt)) : undefined)
  const times = [
    pause && 'paused',
    when && 'waits for a trigger',
    runsAt && `runs ${runsAt}`,
    timetable && repeats(timetable) && 'repeats',
    endsAt && `ends ${endsAt}`,
  ]
  const held = Object.assign({}, ...holds.map(({ set }) => plainSettings(set))) as object
  const does = routine ? steps.map(({ action }) => actionInWords(summaryOf(action))).join('; ') : settingsInWords(held)
  const targets = [
    ...steps.flatMap(({ action }) =>
      action.kind === 'scene' ? [JSON.stringify(action.name)] : action.targets.map(({ uuid }) => nameOf(uuid)),
    ),
    ...holds.map(({ uuid }) => nameOf(uuid)),
  ]
  // `action`, `days` and `trigger` say what they can of a schedule, for programs that know only those fields.
  const action = steps[0]?.action ?? { targets: partsOfElements(holds), changes: held }
  const days = timetable?.days?.kind === 'weekly' ? timetable.days.days : undefined
  const trigger = when && { source: when[0]!.source, condition: when[0], repeats: !timetable!.once }
  const title = name === undefined ? id : `${id} ${JSON.stringify(name)}`
  return {
    data: { id, name, action, client, runsAt, endsAt, days, trigger, steps, when, if: routine?.if, until, pause },
    line: `${title}: ${[...new Set(targets)].join(', ')}: ${does}; ${times.filter(Boolean).join(', ') || 'runs on request'}; set by ${client}`,
  }
}

/** A pump must stop before the gateway forgets that it runs. So an end that is not confirmed holds up the erasing. */
export async function endAllSchedules(installation: Installation, owner: Owner): Promise<void> {
  if (isEmpty(await readWithBook(installation, owner))) return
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
    const parts = { queues, homes, projects, connections, log, registry: new Registry() }
    const left = await new ScheduleEngine({
      ...parts,
      storage: installation,
      watchIntervalMs: settings.WATCH_INTERVAL,
    }).endAllNow(owner)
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
