import { RECORDING_RECORDS, type StoredRecording } from '../../history/storage/recording-store.js'
import { isKept, NOTICE_DAYS, type NoticeDay } from '../../notices/notice-log.js'
import { RECIPIENTS, type Recipient } from '../../notices/recipients.js'
import type { Connection } from '../../oauth/connection.js'
import type { ScheduleRecord } from '../../schedules/model/schedule-record.js'
import { isPending, schedulesIn } from '../../schedules/model/schedule.js'
import { SCHEDULE_RECORDS } from '../../schedules/storage/schedule-store.js'
import type { Book } from '../../schedules/storage/upgrade/book.js'
import { BOOKS } from '../../schedules/storage/upgrade/books.js'
import { scanRecords } from '../../store/scan-records.js'
import type { Installation } from './installation.js'
import { counted, type Terminal } from './terminal.js'

export interface ProjectStats {
  project: string
  /** The users who have a connection. */
  users: number
  connections: number
  /** The pending schedules, including triggers and running timers. */
  schedules: number
  /** The phones that are signed up for notices. */
  phones: number
  /** The notices of the last 30 days. */
  notices: number
  /** The homes whose history is switched on. */
  recordedHomes: number
  /** The clients, with the most used one first. */
  connectionsByClient: { client: string; connections: number }[]
}

/** Counts what the store holds for each project, including projects that were removed or have no alias. */
export async function countByProject(installation: Installation, terminal: Terminal): Promise<ProjectStats[]> {
  const { projects } = installation
  const aliases = new Map(projects.all.flatMap((project) => projects.idsOf(project).map((id) => [id, project.id])))
  const newTally = (): { users: Set<string>; clients: Map<string, number> } => ({
    users: new Set(),
    clients: new Map(),
  })
  const tallies = new Map(projects.aliases.map((alias) => [alias, newTally()]))

  for await (const connection of each<Connection>(installation, 'oauth:connection:', terminal)) {
    const project = aliases.get(connection.projectId) ?? connection.projectId
    const tally = tallies.get(project) ?? newTally()
    // Clients are grouped by name, because most assistants register again for each user.
    const client = connection.clientName ?? connection.redirectHost ?? 'Unnamed'
    tally.users.add(connection.userId)
    tally.clients.set(client, (tally.clients.get(client) ?? 0) + 1)
    tallies.set(project, tally)
  }

  const totalOf = async <Value extends { projectId: string }>(
    kind: string,
    count: (record: Value) => number,
  ): Promise<Map<string, number>> => {
    const totals = new Map<string, number>()
    for await (const record of each<Value>(installation, `${kind}:`, terminal)) {
      const project = aliases.get(record.projectId) ?? record.projectId
      totals.set(project, (totals.get(project) ?? 0) + count(record))
      if (!tallies.has(project)) tallies.set(project, newTally())
    }
    return totals
  }
  const schedules = await totalOf<ScheduleRecord>(
    SCHEDULE_RECORDS,
    (record) => schedulesIn(record).filter(isPending).length,
  )
  const inBooks = await totalOf<Book>(BOOKS, (book) => book.schedules.length)
  const phones = await totalOf<Recipient>(RECIPIENTS, (recipient) => recipient.phones.length)
  const notices = await totalOf<NoticeDay>(NOTICE_DAYS, (day) => day.notices.filter(isKept).length)
  const recordedHomes = await totalOf<StoredRecording>(RECORDING_RECORDS, () => 1)

  return [...tallies].map(([project, { users, clients }]) => ({
    project,
    users: users.size,
    connections: [...clients.values()].reduce((sum, count) => sum + count, 0),
    schedules: (schedules.get(project) ?? 0) + (inBooks.get(project) ?? 0),
    phones: phones.get(project) ?? 0,
    notices: notices.get(project) ?? 0,
    recordedHomes: recordedHomes.get(project) ?? 0,
    connectionsByClient: [...clients]
      .map(([client, connections]) => ({ client, connections }))
      .sort((a, b) => b.connections - a.connections || a.client.localeCompare(b.client)),
  }))
}

export function statsLines(stats: ProjectStats): string[] {
  const counts = [
    counted(stats.users, 'user'),
    counted(stats.connections, 'connection'),
    counted(stats.schedules, 'schedule'),
    counted(stats.phones, 'phone'),
    counted(stats.notices, 'notice'),
    counted(stats.recordedHomes, 'recorded home'),
  ]
  return [
    `${stats.project}: ${counts.join(', ')}`,
    ...stats.connectionsByClient.map((row) => `${row.connections.toLocaleString('en').padStart(9)}  ${row.client}`),
  ]
}

/** Reads each sealed record of one kind exactly once. */
async function* each<Value>(installation: Installation, prefix: string, terminal: Terminal): AsyncIterable<Value> {
  const seen = new Set<string>()
  for await (const batch of scanRecords(installation, prefix)) {
    for (const { key, record, isSealed } of batch) {
      if (isSealed && !seen.has(key)) yield record as Value
      seen.add(key)
    }
    terminal.progress(`Counting: ${counted(seen.size, 'record')}`)
  }
}
