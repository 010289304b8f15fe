import pLimit from 'p-limit'
import { errorLog, withInstallation } from '../src/cli/operator/installation.js'
import type { DemoUser } from '../src/demo/user.js'
import { openJobQueues } from '../src/queue/open-job-queues.js'
import { mergeInto, type ScheduleRecord } from '../src/schedules/model/schedule-record.js'
import { ScheduleJobs } from '../src/schedules/storage/schedule-jobs.js'
import { ScheduleStore } from '../src/schedules/storage/schedule-store.js'
import type { Settings } from '../src/settings/config.js'

const AT_ONCE = 200

/**
 * Gives each user a connection and the model's one routine, for their own devices, through the engine's own writes.
 * Signing them all in and asking would take minutes. The earlier release has this function too, in the same file.
 */
export function copySchedule(settings: Settings, model: DemoUser, users: DemoUser[], runsAt?: number): Promise<void> {
  return withInstallation(settings, async (installation) => {
    const { connections, projects } = installation
    const project = projects.only()!
    const queues = await openJobQueues({ settings, store: installation.store, log: errorLog })
    const schedules = new ScheduleStore(installation, new ScheduleJobs(queues.get('routines'), settings.WATCH_INTERVAL))
    const record = await schedules.read({ projectId: project.id, userId: model.userId })
    const connection = (await connections.find(record.routines[0]!.author.connectionId))!
    const modelIds = [connection.id, ...idsOf(model)]
    const modelTime = record.runs[0]?.start.at

    await pLimit(AT_ONCE).map(users, async (user) => {
      const own = await connections.open(project, { ...connection, userId: user.userId })
      await connections.keep({ ...own, lifetime: connection.lifetime })
      const swaps = new Map<unknown, unknown>([own.id, ...idsOf(user)].map((id, index) => [modelIds[index], id]))
      swaps.set(modelTime, runsAt)
      const copy = JSON.parse(JSON.stringify(record), (_, value) => swaps.get(value) ?? value) as ScheduleRecord
      await schedules.update(copy, (stored) => mergeInto(stored, copy))
    })
    await queues.close()
  })
}

function idsOf({ userId, locations, devices }: DemoUser): string[] {
  return [userId, ...[...locations, ...devices].map(({ uuid }) => uuid)]
}
