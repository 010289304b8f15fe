import type { ActionSummary } from '../../home/activity/action-summary.js'
import type { CallResult } from '../../home/activity/call-results.js'
import type { Reason } from '../../home/activity/entry.js'
import { auditTarget, plainSettings, targetOf } from '../../home/activity/targets.js'
import type { ControlResult } from '../../home/control/order.js'
import type { StoredDevices } from '../../home/control/select/stored-devices.js'
import type { Home } from '../../home/home.js'
import type { Dependencies } from '../dependencies.js'
import type { Claim, Hold } from '../model/hold.js'
import type { Action, Author, Routine, RunOutcome, Step } from '../model/routine.js'
import type { ScheduleRecord } from '../model/schedule-record.js'
import type { HeldCommand } from '../holds/held-command.js'

export interface Report {
  /** When the work began. The history looks for a change after this time. The default is the present time. */
  at?: number
  /**
   * Names the step or the try. Set after a claim counted as dead, because two replicas may then report the same work.
   */
  onceKey?: string
}

/** The outcome of one step, or of all the steps of a run that did not begin. */
export interface StepReport extends Report {
  routine: Routine
  steps: { step: Step; index: number; dueAt: number }[]
  outcome: RunOutcome
  reason?: Reason
  /** Absent if nothing was planned. The report then names the steps' stored targets. */
  targets?: CallResult[]
  /** For the caller of a routine that runs on request. */
  rows?: ControlResult
  command?: Pick<HeldCommand, 'orders' | 'changes'>
  notice?: { delivery: string }
  error?: unknown
}

export type EndOutcome = 'ok' | 'failed' | 'retrying' | 'abandoned' | 'interrupted'

/** How one try of one schedule's end went. */
export interface EndReport extends Report {
  holds: Hold[]
  outcome: EndOutcome
  targets: CallResult[]
  error?: unknown
  /**
   * Whether the activity records this try. It records the first failure and the final outcome. The log has every try.
   */
  isNews: boolean
}

/** Writes the audit lines, the metric and the householder's activity. Never rejects. */
export async function reportSteps(
  dependencies: Dependencies,
  record: ScheduleRecord,
  home: Home | undefined,
  { routine, steps, outcome, reason, targets, error, at }: StepReport,
): Promise<void> {
  const devices = targets ? undefined : await home?.unattended.devices().catch(() => undefined)
  const status = outcome === 'capped' ? 'skipped' : outcome
  const targetsOfSteps = steps.map(({ step }) => targets ?? storedTargets(step.action, devices, status))
  for (const [place, { step, index, dueAt }] of steps.entries()) {
    const more = { stepIndex: index, args: argumentsOf(step.action), reason: reason?.code }
    const line = {
      schedule: routine.id,
      author: routine.author,
      dueAt,
      outcome,
      error,
      targets: targetsOfSteps[place]!,
    }
    audit(dependencies, record, 'start', line, more)
  }
  const only = steps.length === 1 ? steps[0]!.step : undefined
  await home?.unattended.noteActivity({
    at,
    by: 'routine',
    client: routine.author.clientName,
    routine: { id: routine.id, name: routine.name },
    action: only ? summaryOf(only.action) : { kind: 'run' },
    durationMs: only?.duration && 'ms' in only.duration ? only.duration.ms : undefined,
    outcome,
    reason,
    targets: targetsOfSteps.flat(),
  })
}

export async function reportEnd(
  dependencies: Dependencies,
  record: ScheduleRecord,
  home: Home | undefined,
  { holds, outcome, targets, error, isNews, at }: EndReport,
): Promise<void> {
  const { scheduleId: id, author, endsAt } = holds[0]!
  const args = Object.assign({}, ...holds.map(({ set }) => plainSettings(set))) as object
  audit(dependencies, record, 'end', { schedule: id, author, dueAt: endsAt, outcome, error, targets }, { args })
  if (!isNews) return
  const routine = { id, name: record.routines.find((one) => one.id === id)?.name }
  const action = { kind: 'putBack' as const }
  await home?.unattended.noteActivity({
    at,
    by: 'routine',
    client: author.clientName,
    routine,
    action,
    outcome,
    targets,
  })
}

export function stepKey(runId: string, index: number): string {
  return `step ${runId} ${index}`
}

export function withTryKey(report: EndReport, { until }: Claim): EndReport {
  return { ...report, onceKey: `end ${report.holds[0]!.scheduleId} ${until}` }
}

/** The devices of some holds, each once. */
export function heldTargets(holds: readonly Hold[], status: string): CallResult[] {
  const targets = holds.map(({ uuid, label }) => [`${uuid}:${label.element}`, { uuid, ...label, status }] as const)
  return [...new Map(targets).values()]
}

export function summaryOf(action: Action): ActionSummary {
  return action.kind === 'change' ? { kind: 'change', changes: action.changes } : { kind: action.kind }
}

/** A step that sent nothing still says what it was for. */
function storedTargets(action: Action, devices: StoredDevices | undefined, status: string): CallResult[] {
  if (action.kind === 'scene') return [{ uuid: action.scene, name: action.name, scene: true, status }]
  return action.targets.flatMap((target) => {
    const found = devices?.appliancesOf(target).map((one) => ({ ...targetOf(one), status })) ?? []
    const unnamed = target.elements.map((element) => ({ uuid: target.uuid, element, name: target.uuid, status }))
    return found.length > 0 ? found : unnamed
  })
}

interface AuditLine {
  schedule: string
  author: Author
  dueAt: number
  outcome: string
  error: unknown
  targets: CallResult[]
}

function audit(
  { log, metrics }: Dependencies,
  { projectId: project, userId: user }: ScheduleRecord,
  step: 'start' | 'end',
  { schedule, author, dueAt, outcome, error, targets }: AuditLine,
  more: object,
): void {
  metrics.runs.inc({ step, outcome })
  const line = { audit: true, schedule, step, project, user, client: author.clientId, ...more, outcome }
  log.info({ ...line, dueAt: new Date(dueAt).toISOString(), err: error, targets: targets.map(auditTarget) }, 'write')
}

/** A notice's text is the household's own, and stays out of the log. */
function argumentsOf(action: Action): object {
  if (action.kind === 'change') return action.changes
  return action.kind === 'scene' ? { scene: action.scene } : { notify: true }
}
