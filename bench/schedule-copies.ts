import pLimit from 'p-limit'
import { errorLog, withInstallation } from '../src/cli/operator/installation.js'
import type { DemoUser } from '../src/demo/user.js'
import { ScheduleStore } from '../src/schedules/storage/schedule-store.js'
import { openJobQueues } from '../src/queue/open-job-queues.js'
import type { Settings } from '../src/settings/config.js'

const AT_ONCE = 200

/**
 * Gives each user a connection and a schedule like the model's, for their own lamp, through the engine's own writes.
 * Signing them all in and asking would take minutes.
 */
export function copySchedule(settings: Settings, model: DemoUser, users: DemoUser[], runsAt: number): Promise<void> {
  return withInstallation(settings, async (installation) => {
    const { connections, projects } = installation
    const project = projects.only()!
    const queues = await openJobQueues({ settings, store: installation.store, log: errorLog })
    const books = new ScheduleStore(installation, queues.get('due'), settings.WATCH_INTERVAL)
    const schedule = (await books.read({ projectId: project.id, userId: model.userId }))!.schedules[0]!
    const connection = (await connections.find(schedule.connectionId))!
    const [target] = 'targets' in schedule.action ? schedule.action.targets : []

    await pLimit(AT_ONCE).map(users, async ({ userId, devices }) => {
      const own = await connections.open(project, { ...connection, userId })
      await connections.keep({ ...own, lifetime: connection.lifetime })
      const action = { ...schedule.action, targets: [{ ...target!, uuid: devices[0]!.uuid }] }
      const copy = { ...schedule, connectionId: own.id, action, start: { ...schedule.start, runsAt } }
      await books.update({ projectId: project.id, userId }, ({ schedules }) => schedules.push(copy))
    })
    await queues.close()
  })
}
