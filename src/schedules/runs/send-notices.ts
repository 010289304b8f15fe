import { identityOf } from '../../home/devices/appliances.js'
import type { NoticeDevice } from '../../notices/notice.js'
import type { SendResult } from '../../notices/notices.js'
import type { NotifyAction, RunOutcome } from '../model/routine.js'
import { noticeRoutine } from '../routines/connections.js'
import type { Work } from './due-work.js'
import { claimStep, noteLateness, settleStep, type ClaimedStep, type StepResult } from './planned-step.js'
import type { Round } from './round.js'

const OUTCOMES: Partial<Record<SendResult['delivery'], RunOutcome>> = { over_limit: 'capped', failed: 'failed' }

/** Hands the due notices to their queue. A notice goes out even while the cloud is down. */
export async function sendNotices(round: Round, work: Work): Promise<boolean> {
  const devices = await Promise.all(work.steps.map(({ step }) => devicesOf(round, step.action as NotifyAction)))
  const claimed = await round.claim((record, stored, claim) =>
    work.steps.map((due, index) => claimStep(record, { due }, stored.steps[index]!, claim)),
  )
  if (!claimed) return true
  noteLateness(round, claimed)
  const results: StepResult[] = []
  for (const [index, step] of claimed.entries()) results.push(await send(round, step, devices[index]!))
  await round.settle((record) => ({
    steps: claimed.flatMap((step, index) => settleStep(record, step, results[index]!)),
    ends: [],
  }))
  return true
}

async function send(
  { dependencies, record }: Round,
  { due }: ClaimedStep,
  devices: NoticeDevice[],
): Promise<StepResult> {
  const { routine, run, pending, step } = due
  const content = {
    kind: 'routine' as const,
    routine: noticeRoutine(routine),
    text: (step.action as NotifyAction).text,
  }
  const sending = dependencies.notices?.send(record, { ...content, devices }, `${run.id}.${pending.index}`)
  const notice = (await sending) ?? { delivery: 'failed' }
  return { outcome: OUTCOMES[notice.delivery] ?? 'ok', notice, targets: [] }
}

/** The devices' present state. If the cloud does not answer, the notice names those that it can, without a state. */
async function devicesOf({ unattended }: Round, { targets }: NotifyAction): Promise<NoticeDevice[]> {
  if (targets.length === 0 || !unattended) return []
  const home = unattended.home.unattended
  const readings = await home
    .read(targets)
    .then((quick) => quick.checked())
    .catch(() => undefined)
  const devices = readings?.devices ?? (await home.devices().catch(() => undefined))
  return targets.flatMap((target) => {
    const { readings: state, offline } = readings?.of(target) ?? {}
    return (devices?.appliancesOf(target) ?? []).map((one) => {
      const { room, ...identity } = identityOf(one)
      return { ...identity, state, offline }
    })
  })
}
