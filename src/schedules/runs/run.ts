import { SCOPES, type Caller } from '../../base/caller.js'
import type { Project } from '../../base/project.js'
import type { Setting } from '../../home/control/plan/settings.js'
import type { Home } from '../../home/home.js'
import type { CallResult } from '../../home/activity/call-results.js'
import { auditTarget } from '../../home/activity/targets.js'
import type { Dependencies } from '../dependencies.js'
import { actionSummaryOf, type Book, type Schedule } from '../schedule.js'

/** How a start or one try of an end went. */
export type RunOutcome =
  | 'ok'
  /** It was sent, but some device did not confirm it. */
  | 'unconfirmed'
  | 'failed'
  | 'missed'
  /** A replica stopped while it was sending. It may have happened. */
  | 'interrupted'
  /** A trigger has reached its daily cap. */
  | 'capped'
  | 'retrying'
  | 'abandoned'

export interface Run {
  book: Book
  schedule: Schedule
  step: 'start' | 'end'
  dueAt: number
}

/** A run acts for the connection that asked for it, but never with its right to unlock. */
export function callerFor(project: Project, { userId }: Book, { connectionId, clientId }: Schedule): Caller {
  return { project, userId, connectionId, clientId, scopes: SCOPES, readOnly: false, allowUnlock: false }
}

export function isDone({ status }: Pick<CallResult, 'status'>): boolean {
  return status === 'confirmed' || status === 'already' || status === 'sent'
}

/** What became of the command for a setting's element. */
export function statusOf({ uuid, element }: Setting, callResults: readonly CallResult[]): string {
  return (
    callResults.findLast((entry) => entry.uuid === uuid && (entry.element ?? element) === element)?.status ?? 'skipped'
  )
}

/** The audit line and the metric, and with `home` also the householder's activity. */
export async function report(
  { log, metrics }: Dependencies,
  { book, schedule, step, dueAt }: Run,
  { outcome, targets = [], error }: { outcome: RunOutcome; targets?: CallResult[]; error?: unknown },
  home?: Home,
): Promise<void> {
  const { id, action, clientId, clientName } = schedule
  metrics.runs.inc({ step, outcome })
  const who = { project: book.projectId, user: book.userId, client: clientId }
  const args = 'scene' in action ? { scene: action.scene } : action.changes
  const line = { audit: true, schedule: id, step, ...who, args, outcome, dueAt: new Date(dueAt).toISOString() }
  log.info({ ...line, err: error, targets: targets.map(auditTarget) }, 'write')

  const deed = step === 'start' ? actionSummaryOf(action) : { kind: 'putBack' as const }
  await home?.unattended.noteActivity({
    by: 'routine',
    client: clientName,
    routine: { id },
    action: deed,
    outcome,
    targets,
  })
}

/** A run that sent nothing still says what it was for. */
export async function targetsOf({ action }: Schedule, home: Home, status: string): Promise<CallResult[]> {
  if ('scene' in action) return [{ uuid: action.scene, name: action.name, status }]
  const appliancesOf = await home.unattended.appliances().catch(() => undefined)
  return action.targets.map((target) => {
    const [appliance] = appliancesOf?.(target) ?? []
    const element = appliance ? appliance.element : target.elements.length === 1 ? target.elements[0] : undefined
    return { uuid: target.uuid, element, name: appliance?.name ?? target.uuid, status }
  })
}
