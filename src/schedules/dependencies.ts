import type { BaseLogger } from 'pino'
import { SCOPES, type Caller } from '../base/caller.js'
import type { Project } from '../base/project.js'
import type { Home } from '../home/home.js'
import type { Homes } from '../home/homes.js'
import type { Notices } from '../notices/notices.js'
import type { Projects } from '../projects/projects.js'
import type { ScheduleMetrics } from './metrics.js'
import type { RecordOwner } from './model/schedule-record.js'
import type { ScheduleStore } from './storage/schedule-store.js'
import type { Books } from './storage/upgrade/books.js'

/** The engine's view of the connections. */
export interface ConnectionCheck {
  findRights(id: string): Promise<{ readOnly: boolean; madeViewOnlyAt?: number } | undefined>
  /** Gives something if the householder or the operator ended the connection. */
  revokedFrom(id: string): Promise<object | undefined>
}

/** The services that the parts of the engine share. */
export interface Dependencies {
  scheduleStore: ScheduleStore
  books: Books
  homes: Pick<Homes, 'of'>
  projects: Pick<Projects, 'restore' | 'idsOf'>
  connections: ConnectionCheck
  /** Absent in the command that erases a user, which has nobody left to tell. */
  notices?: Pick<Notices, 'send' | 'deliveries'>
  log: Pick<BaseLogger, 'info' | 'error'>
  metrics: ScheduleMetrics
}

/** One request of an assistant or of the householder. */
export interface Call {
  dependencies: Dependencies
  caller: Caller
  home: Home
}

/** A user's home while nobody is asking. */
export interface UnattendedHome {
  project: Project
  home: Home
}

const ENGINE = 'routine'

/** A user's home for the engine, which may never unlock. Undefined if the operator has removed the project. */
export function unattendedHome(
  { projects, homes }: Dependencies,
  { projectId, userId, apiKey }: RecordOwner,
): UnattendedHome | undefined {
  const project = projects.restore(projectId, apiKey)
  const rights = { scopes: SCOPES, readOnly: false, allowUnlock: false }
  return project && { project, home: homes.of({ project, userId, connectionId: ENGINE, clientId: ENGINE, ...rights }) }
}
