import { now } from '../../base/clock.js'
import { identityOf } from '../../home/devices/appliances.js'
import type { PlannedScene } from '../../home/scenes/activate.js'
import { requireDurationFits } from '../holds/duration-rules.js'
import type { SceneAction } from '../model/routine.js'
import type { DueStep, Work } from './due-work.js'
import { claimStep, extendLastChange, failOrPostpone, noteLateness, settleStep, whyNoSteps } from './planned-step.js'
import type { Round } from './round.js'
import { heldStep } from './step-holds.js'

/** Runs one step that is a scene. False if the cloud failed. */
export async function sendScene(round: Round, { steps: [due] }: Work): Promise<boolean> {
  let scene: PlannedScene
  try {
    scene = await plan(round, due!)
  } catch (error) {
    const steps = await round.commit((_, stored) => failOrPostpone(round, stored.steps, error))
    await round.report({ steps: steps ?? [], ends: [] })
    return steps?.length !== 0
  }

  try {
    const planned = { due: due!, command: heldStep(due!, scene.orders, now()) }
    const claimed = await round.claim((record, stored, claim) => claimStep(record, planned, stored.steps[0]!, claim))
    if (!claimed) return true
    noteLateness(round, [planned])
    const error = await scene.send().then(
      () => undefined,
      (failure: unknown) => failure,
    )
    await Promise.all([scene.release(), extendLastChange(round, [planned])])
    const targets = round.unattended!.home.unattended.callResults
    const results = scene.orders.map(({ appliance, outcome }) => ({ ...identityOf(appliance), ...outcome! }))
    await round.settle((record) => ({
      steps: settleStep(record, claimed, { targets, rows: { results }, error }),
      ends: [],
    }))
    return true
  } finally {
    await scene.release()
  }
}

/** The scene is read again, since the maker's app may have added a door to it. */
async function plan({ unattended }: Round, { step }: DueStep): Promise<PlannedScene> {
  if (!unattended) throw whyNoSteps(unattended)!
  const { commands } = unattended.home
  const [scenes, account] = await Promise.all([commands.readScenes(), unattended.home.unattended.account()])
  const refusal = whyNoSteps(unattended, account)
  if (refusal) throw refusal
  const scene = await commands.planScene((step.action as SceneAction).scene, scenes, { unattended: true })
  try {
    if (step.duration) requireDurationFits(scene.orders)
    return scene
  } catch (error) {
    await scene.release()
    throw error
  }
}
