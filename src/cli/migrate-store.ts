import { parseArgs } from 'node:util'
import { SetupError } from '../base/errors.js'
import { indexOf, storedJobs } from '../queue/embedded-queue.js'
import { QUEUE_NAMES } from '../queue/job-queue.js'
import { openJobQueues } from '../queue/open-job-queues.js'
import type { Settings } from '../settings/config.js'
import { usesRedis } from '../settings/load.js'
import { Migration } from '../store/migration.js'
import { connectRedisStore } from '../store/open-store.js'
import { statsLines, countByProject } from './operator/project-stats.js'
import { report, settingsFor, sharedOptions } from './operator/command.js'
import { errorLog, withStorage, type Installation } from './operator/installation.js'
import { counted, type Report, type Terminal } from './operator/terminal.js'

const DONE_BEFORE = [
  "This Redis already holds this gateway's data, so nothing was copied.",
  'If the gateway has run on DATA_DIR since, and never on Redis, empty the Redis database and run this again.',
]

export async function migrateStore(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: sharedOptions })
  await report(values, async (terminal) => {
    const settings = settingsFor(values)
    if (!usesRedis(settings)) {
      throw new SetupError(
        'No Redis is set, so there is nothing to copy into. Set REDIS_URL, REDIS_HOST or REDIS_SENTINELS.',
      )
    }
    const migration = await Migration.from(settings)
    return migrate(migration, settings, terminal).finally(() => migration.close())
  })
}

async function migrate(migration: Migration, settings: Settings, terminal: Terminal): Promise<Report> {
  const { store, redis, warnings } = await connectRedisStore(settings, errorLog)
  return withStorage(settings, { store, keyring: migration.keyring }, async (installation) => {
    if (!(await migration.begin(store, redis)))
      return { data: { copied: 0, doneBefore: true, warnings }, lines: DONE_BEFORE }
    const copied = await migration.copy(store, (count) => terminal.progress(`Copying: ${counted(count, 'item')}`))
    await queueJobs(installation, terminal)
    await migration.finish(store)

    const projects = await countByProject(installation, terminal)
    const next = settings.SECRET_KEY
      ? 'Start the gateway with these settings. DATA_DIR is as it was, and is no longer needed.'
      : 'Put the content of DATA_DIR/secret-key in SECRET_KEY, and start the gateway with these settings.'
    return {
      data: { copied, doneBefore: false, projects, warnings },
      lines: [
        `Copied ${counted(copied, 'item')}. Redis now holds:`,
        ...projects.flatMap(statsLines),
        ...warnings,
        next,
      ],
    }
  }).finally(() => store.close())
}

/** The embedded store lists each queue's jobs in an index, which has been copied. On Redis, they belong in BullMQ. */
async function queueJobs({ store, settings }: Installation, terminal: Terminal): Promise<void> {
  const queues = await openJobQueues({ settings, store, log: errorLog })
  let queued = 0
  try {
    for (const name of QUEUE_NAMES) {
      for (const { id, dueAt } of await storedJobs(store, name)) {
        await queues.get(name).add(id, dueAt)
        terminal.progress(`Queueing: ${counted(++queued, 'job')}`)
      }
      await store.delete(indexOf(name))
    }
  } finally {
    await queues.close()
  }
}
