import { now } from '../../base/clock.js'
import type { NoticeRoutine } from '../../notices/notice.js'
import type { ConnectionCheck, Dependencies } from '../dependencies.js'
import type { Author, Pause, Routine } from '../model/routine.js'
import { conditionsOf, isOrphaned } from '../model/routine-queries.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import { pause } from './lifecycle.js'

/** By connection, why it may no longer run a routine that it saved at a given time. */
type PauseCauses = Map<string, (savedAt: number) => Pause['cause'] | undefined>

/** Pauses the routines whose connections have ended or may only view, and tells the householder. Gives the record. */
export async function pauseOrphans(dependencies: Dependencies, record: ScheduleRecord): Promise<ScheduleRecord> {
  const pauseCauses = await readPauseCauses(dependencies.connections, record)
  if (!record.routines.some((routine) => needsAuthor(record, routine) && obstacle(pauseCauses, routine))) return record

  const { record: updated, result: paused } = await dependencies.scheduleStore.update(record, (stored) =>
    stored.routines.filter((routine) => needsAuthor(stored, routine) && handOverOrPause(stored, routine, pauseCauses)),
  )
  for (const reason of ['connection_ended', 'connection_view_only'] as const) {
    const isViewOnly = reason === 'connection_view_only'
    const routines = paused
      .filter((one) => (one.pause!.cause === 'connectionViewOnly') === isViewOnly)
      .map(noticeRoutine)
    if (routines.length > 0) await dependencies.notices?.send(record, { kind: 'routine_paused', routines, reason })
  }
  return updated
}

/** After "Disconnect all", no new assistant may take over a routine without the householder. */
export function revokeOrphans({ routines }: ScheduleRecord): void {
  for (const { pause: why } of routines) if (why?.cause === 'connectionEnded') why.cause = 'connectionRevoked'
}

export function takeOver(routine: Routine, author: Author, time: number): void {
  const others = routine.otherAuthors?.filter(({ connectionId }) => connectionId !== author.connectionId)
  Object.assign(routine, { author, savedAt: time, otherAuthors: others?.length ? others : undefined })
}

export function noticeRoutine(routine: Routine): NoticeRoutine {
  const watches = conditionsOf(routine).flatMap(({ source: { uuid, elements } }) =>
    elements.map((element) => ({ uuid, element })),
  )
  return { id: routine.id, name: routine.name, watches }
}

/** Why a connection may not run routines, if there is a reason. */
export async function obstacleTo(connections: ConnectionCheck, id: string): Promise<Pause['cause'] | undefined> {
  return (await pauseCauseOf(connections, id))(Infinity)
}

function needsAuthor({ runs }: ScheduleRecord, routine: Routine): boolean {
  return (
    !isOrphaned(routine) && (routine.finishedAt === undefined || runs.some(({ routineId }) => routineId === routine.id))
  )
}

async function readPauseCauses(connections: ConnectionCheck, record: ScheduleRecord): Promise<PauseCauses> {
  const authors = record.routines
    .filter((routine) => needsAuthor(record, routine))
    .flatMap(({ author, otherAuthors = [] }) => [author, ...otherAuthors])
  const ids = [...new Set(authors.map(({ connectionId }) => connectionId))]
  return new Map(await Promise.all(ids.map(async (id) => [id, await pauseCauseOf(connections, id)] as const)))
}

async function pauseCauseOf(
  connections: ConnectionCheck,
  id: string,
): Promise<(savedAt: number) => Pause['cause'] | undefined> {
  const rights = await connections.findRights(id)
  // A connection that may control again does not get back the routines that it lost.
  if (rights)
    return (savedAt) => (rights.readOnly || (rights.madeViewOnlyAt ?? 0) > savedAt ? 'connectionViewOnly' : undefined)
  const cause = (await connections.revokedFrom(id)) ? 'connectionRevoked' : 'connectionEnded'
  return () => cause
}

function obstacle(pauseCauses: PauseCauses, routine: Routine, author = routine.author): Pause['cause'] | undefined {
  return pauseCauses.get(author.connectionId)?.(routine.savedAt)
}

/** Hands a routine whose connection has gone to another author, or else pauses it. True if it was paused. */
function handOverOrPause(record: ScheduleRecord, routine: Routine, pauseCauses: PauseCauses): boolean {
  const cause = obstacle(pauseCauses, routine)
  if (!cause) return false
  const nextAuthor = routine.otherAuthors?.find((other) => !obstacle(pauseCauses, routine, other))
  if (nextAuthor) takeOver(routine, nextAuthor, now())
  else pause(record, routine, { cause, since: now() })
  return !nextAuthor
}
