import type { BaseLogger } from 'pino'
import type { Homes } from '../home/homes.js'
import type { Projects } from '../projects/projects.js'
import type { ScheduleStore } from './storage/schedule-store.js'
import type { Claims } from './storage/claims.js'
import type { ScheduleMetrics } from './metrics.js'
import type { ConnectionCheck } from './schedule.js'

/** What the engine's steps share. */
export interface Dependencies {
  scheduleStore: ScheduleStore
  claims: Claims
  homes: Pick<Homes, 'of'>
  projects: Pick<Projects, 'restore' | 'idsOf'>
  connections: ConnectionCheck
  log: Pick<BaseLogger, 'info' | 'error'>
  metrics: ScheduleMetrics
}
