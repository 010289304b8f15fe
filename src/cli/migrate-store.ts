import { parseArgs } from 'node:util'
import { SetupError } from '../base/errors.js'
import { RedisQueue } from '../queue/redis-queue.js'
import { DUE_INDEX, storedJobs } from '../queue/timer-queue.js'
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
      throw new SetupError('No Redis is set to copy into. Set REDIS_URL, REDIS_HOST or REDIS_SENTINELS.')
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
    await queueDueJobs(installation, terminal)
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

/** The embedded store lists what is due in an index, which has been copied. On Redis, that belongs in the queue. */
async function queueDueJobs({ store, settings }: Installation, terminal: Terminal): Promise<void> {
  const jobs = await storedJobs(store)
  if (jobs.length === 0) return
  const queue = await RedisQueue.open(settings, errorLog)
  try {
    for (const [index, { id, dueAt }] of jobs.entries()) {
      await queue.add(id, dueAt)
      terminal.progress(`Queueing: ${counted(index + 1, 'job')}`)
    }
    await store.delete(DUE_INDEX)
  } finally {
    await queue.close()
  }
}
