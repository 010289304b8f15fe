import type { Caller } from '../base/caller.js'
import type { ControlRequest } from '../home/control/control-home.js'
import type { ControlResult, Order, Progress } from '../home/control/order.js'
import { wayBack } from '../home/control/undo/restore.js'
import { hasValue, slotOf } from '../home/control/plan/settings.js'
import { storedTargetOf } from '../home/control/select/stored-targets.js'
import { changesOf } from '../home/activity/action-summary.js'
import type { Home } from '../home/home.js'
import { ownerOf, type Owner } from '../home/owner.js'
import type { SceneRow } from '../home/scenes/scenes.js'
import { cancel, type Cancelled } from './requests/cancel.js'
import { make, type Promised } from './requests/create.js'
import type { Dependencies } from './dependencies.js'
import { isDone } from './runs/run.js'
import { dropOrphans, isPending, type Schedule } from './schedule.js'
import { isAboutTime, type AskedTiming } from './requests/timing.js'
import { rowOf, withoutDevices, type ScheduleRow } from './requests/describe.js'

type SceneTiming = Pick<AskedTiming, 'at' | 'duration' | 'repeat'>
type SceneResult = SceneRow & { status: 'sent' | 'scheduled' | 'planned'; schedule?: Promised; note?: string }

/** One user's schedules, for one call. Without an argument about time, a command goes straight to the home. */
export class ScheduleService {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly caller: Caller,
    private readonly home: Home,
    /** The householder also sees the schedules whose devices are gone, so that they can cancel them. */
    private readonly inPerson: boolean,
  ) {}

  async control(
    asked: ControlRequest & AskedTiming,
    progress?: Progress,
  ): Promise<ControlResult & { schedule?: Promised }> {
    const { home } = this
    const { at, duration, repeat, whenDevice, when, ...request } = asked
    if (!isAboutTime(asked)) return home.control(request, progress)

    const { result, waits, schedule, note } = await make(this.dependencies, this.caller, home, {
      timing: asked,
      location: request.location,
      dryRun: request.dryRun,
      preview: (onPlanned) => home.unattended.preview(request, onPlanned),
      runNow: (onPlanned) => home.control(request, progress, onPlanned),
      actionOf: (orders) => ({ targets: orders.map(storedTargetOf), changes: changesOf(request) }),
    })
    const isScheduled = waits && !request.dryRun
    const results = result.results.map((row) =>
      isScheduled && row.status === 'planned' ? { ...row, status: 'scheduled' as const } : row,
    )
    return { ...result, results, schedule, note: [note, result.note].filter(Boolean).join(' ') }
  }

  async activateScene({
    scene,
    location,
    dryRun,
    ...timing
  }: { scene: string; location?: string; dryRun?: boolean } & SceneTiming): Promise<SceneResult> {
    const { home } = this
    if (dryRun && !isAboutTime(timing)) return { ...(await home.checkScene(scene, location)), status: 'planned' }
    if (!isAboutTime(timing)) return { ...(await home.activateScene(scene, location)), status: 'sent' }

    const { uuid, name } = await home.unattended.findScene(scene, location)
    const { result, waits, schedule, note } = await make(this.dependencies, this.caller, home, {
      timing,
      location,
      dryRun,
      preview: (onPlanned) => home.unattended.activateScene(scene, location, { dryRun: true, onPlanned }),
      runNow: (onPlanned) =>
        dryRun
          ? home.unattended.activateScene(scene, location, { dryRun, onPlanned })
          : home.activateScene(scene, location, onPlanned),
      actionOf: () => ({ scene: uuid, name }),
    })
    return { ...result, status: dryRun ? 'planned' : waits ? 'scheduled' : 'sent', schedule, note }
  }

  /** What is pending, the soonest first. */
  async pending(): Promise<ScheduleRow[]> {
    const { scheduleStore, connections } = this.dependencies
    const found = await Promise.all(this.#owners.map((owner) => scheduleStore.read(owner)))
    const schedules = found.flatMap((book) => book?.schedules ?? [])
    if (schedules.length === 0) return []
    const [appliancesOf] = await Promise.all([this.home.unattended.appliances(), dropOrphans(schedules, connections)])
    const nextAt = ({ start, end }: Schedule): number =>
      Math.min(end?.endsAt ?? Number.MAX_VALUE, start?.runsAt ?? Number.MAX_VALUE)
    return schedules
      .filter(isPending)
      .sort((one, other) => nextAt(one) - nextAt(other))
      .flatMap((schedule) => rowOf(schedule, appliancesOf) ?? (this.inPerson ? withoutDevices(schedule) : []))
  }

  cancel(which: { id?: string; device?: string }): Promise<Cancelled> {
    return cancel(this.dependencies, this.#owners, this.home, { ...which, inPerson: this.inPerson })
  }

  /** What has been put back by now needs no end. */
  async undo(progress?: Progress): Promise<ControlResult> {
    let orders: readonly Order[] = []
    const result = await this.home.undo(progress, (planned) => void (orders = planned))
    const isBack = ({ appliance }: Order): boolean =>
      result.results.some(
        (row) => row.uuid === appliance.device.uuid && row.element === appliance.element && isDone(row),
      )
    const restored = new Map(
      orders.filter(isBack).flatMap(({ settings }) => settings.map((one) => [slotOf(one), one.set] as const)),
    )
    await this.dependencies.scheduleStore
      .update(ownerOf(this.caller), ({ schedules }) => {
        for (const { end } of schedules)
          if (end) end.settings = end.settings.filter((one) => !hasValue(restored.get(slotOf(one)), wayBack(one)!))
      })
      // An end that stays finds nothing to do.
      .catch(() => undefined)
    return result
  }

  /** A project that gains an alias gains an id, and what was scheduled before stays under the former one. */
  get #owners(): Owner[] {
    const { project, userId } = this.caller
    return this.dependencies.projects.idsOf(project).map((projectId) => ({ projectId, userId }))
  }
}
