import { setTimeout as sleep } from 'node:timers/promises'
import { CloudError } from '../../../rogo/cloud-error.js'
import type { ElementStates } from '../../../rogo/records.js'
import type { Appliance } from '../../devices/appliances.js'
import type { CallContext } from '../../call-context.js'
import { isOutdated, reportTimeOf } from '../../state/report-time.js'
import { locationsOf, ownOnlineCheck, readOnlineCheck, readReports } from '../../state/reports.js'
import type { OnlineCheck, Report, Reports } from '../../state/reports.js'
import { within } from '../../../base/optional-read.js'
import { expectedState, stateAfter } from '../send/expected-state.js'
import type { Known, Order } from '../order.js'
import type { Setting } from '../plan/settings.js'
import { shows } from './compare-state.js'

const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 500
/** How long past the deadline the last poll may take. */
const GRACE_MS = 1000
/** The cloud can be wrong about a connection, so an offline device gets a moment to report. */
const OFFLINE_WAIT_MS = 800
const OFFLINE_GRACE_MS = 400

export interface ObservationOptions {
  /** Polls less often, and asks who is online only if a device does not report. For commands that nobody waits for. */
  fewerReads?: boolean
  /** By device, the time of a report that was seen earlier. An older report counts as no report. */
  seenAt?: ReadonlyMap<string, number>
}

type OfDevice = Pick<Appliance, 'device'>

/** The states that the cloud showed before a command and since. They are read by location, never by device. */
export class Observation {
  /** The results of the polls by location, the oldest first. A poll that failed is left out. */
  readonly #polls = new Map<string, Reports[]>()
  readonly #assumed: Setting[] = []
  /** The gateway is shutting down, and the caller must have an answer before it does. */
  #cancelled = false

  private constructor(
    private readonly context: CallContext,
    private readonly options: ObservationOptions,
    private readonly first: Map<string, Reports | undefined>,
    private readonly inFlight: readonly Setting[],
    private onlineCheck: OnlineCheck | undefined,
  ) {}

  static async begin(
    context: CallContext,
    locationIds: readonly string[],
    options: ObservationOptions,
  ): Promise<Observation> {
    const read = async (locationId: string): Promise<[string, Reports | undefined]> => {
      try {
        return [locationId, await readReports(context.cloud, locationId)]
      } catch (error) {
        // A command is still sent if the state cannot be read. After these three faults, the command would fail too.
        if (!(error instanceof CloudError) || ['key_rejected', 'cancelled', 'timeout'].includes(error.fault))
          throw error
        return [locationId, undefined]
      }
    }
    const [onlineCheck, inFlight, ...first] = await Promise.all([
      options.fewerReads ? undefined : readOnlineCheck(context),
      context.inFlight.read(),
      ...locationIds.map(read),
    ])
    return new Observation(context, options, new Map(first), inFlight, onlineCheck)
  }

  covers({ device }: OfDevice): boolean {
    return this.first.has(device.locationId)
  }

  /** False if the state could not be read before the command, so that no change can be seen. */
  hasBaseline({ device }: OfDevice): boolean {
    return this.first.get(device.locationId) !== undefined
  }

  before({ device }: OfDevice): Known {
    const [report] = this.#reportsOf({ device })
    const onItsWay = this.inFlight.filter(({ uuid }) => uuid === device.uuid)
    const reported = report?.elements
    return { reported, expected: expectedState(reported, onItsWay), reportedAt: reportTimeOf(report) }
  }

  /** From now on, commands are planned as if these settings had arrived. */
  assume(settings: readonly Setting[]): void {
    this.#assumed.push(...settings)
  }

  /** The state to plan from. */
  assumed({ device }: OfDevice): Known {
    const known = this.before({ device })
    const settings = this.#assumed.filter(({ uuid }) => uuid === device.uuid)
    return settings.length === 0 ? known : { ...known, expected: stateAfter(known.expected, settings) }
  }

  /** Each state that the device has been seen in, the one before the command first. */
  history(appliance: OfDevice): (ElementStates | undefined)[] {
    return this.#reportsOf(appliance).map((report) => report?.elements)
  }

  lastReportedAt(appliance: OfDevice): number | undefined {
    return reportTimeOf(this.#reportsOf(appliance).at(-1))
  }

  isOffline(appliance: OfDevice): boolean {
    return (this.onlineCheck ?? ownOnlineCheck)(appliance.device, this.history(appliance).at(-1)) === false
  }

  /** Polls until no order is pending, time is up or the caller has gone. */
  async follow(orders: readonly Order[], pendingOrders: () => readonly Order[]): Promise<void> {
    const { signal, departure, confirmTimeoutMs } = this.context
    const start = performance.now()
    const firstPause = this.options.fewerReads ? LONGEST_PAUSE_MS : FIRST_PAUSE_MS
    for (let pause = firstPause; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      const pending = pendingOrders().map(({ appliance }) => appliance)
      const hasWaited = this.#polls.size > 0 || pending.length === 0
      if (!this.onlineCheck && hasWaited && !orders.every((order) => this.#hasAnswered(order)))
        this.onlineCheck = await readOnlineCheck(this.context).catch(() => ownOnlineCheck)
      const allOffline = pending.every((appliance) => this.isOffline(appliance))
      const [waitMs, graceMs] = allOffline ? [OFFLINE_WAIT_MS, OFFLINE_GRACE_MS] : [Infinity, GRACE_MS]
      const left = start + Math.min(confirmTimeoutMs, waitMs) - performance.now()
      if (pending.length === 0 || left <= 0 || this.#cancelled || departure?.aborted) return
      const paused = Math.min(pause, left)
      if (!(await sleep(paused, true, { signal: signal?.native }).catch(() => false))) return
      await Promise.all(locationsOf(pending).map((locationId) => this.#poll(locationId, left - paused + graceMs)))
    }
  }

  /** A device that has changed as asked is online. */
  #hasAnswered({ appliance, commands }: Order): boolean {
    const history = this.history(appliance)
    return shows(commands, history.at(-1), history[0]) && !shows(commands, history[0], history[0])
  }

  #reportsOf({ device: { uuid, locationId } }: OfDevice): (Report | undefined)[] {
    const seenAt = this.options.seenAt?.get(uuid)
    return [this.first.get(locationId), ...(this.#polls.get(locationId) ?? [])]
      .map((reports) => reports?.get(uuid))
      .map((report) => (isOutdated(reportTimeOf(report), seenAt) ? undefined : report))
  }

  async #poll(locationId: string, maxWaitMs: number): Promise<void> {
    const reading = readReports(this.context.cloud, locationId).catch((error: unknown) => {
      this.#cancelled ||= error instanceof CloudError && error.fault === 'cancelled'
      throw error
    })
    const reports = await within(maxWaitMs, reading)
    if (reports) this.#polls.set(locationId, [...(this.#polls.get(locationId) ?? []), reports])
  }
}
