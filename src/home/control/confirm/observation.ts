import { setTimeout as sleep } from 'node:timers/promises'
import { CloudError } from '../../../rogo/cloud-error.js'
import type { ElementStates } from '../../../rogo/records.js'
import type { Appliance } from '../../devices/appliances.js'
import type { CallContext } from '../../call-context.js'
import { locationsOf, readOnlineCheck, readReports, type OnlineCheck, type Reports } from '../../state/reports.js'
import { within } from '../../../base/optional-read.js'
import { expectedState } from '../send/expected-state.js'
import type { Known, Order } from '../order.js'
import type { Setting } from '../plan/settings.js'

const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 500
/** How long past the deadline the last poll may take. */
const GRACE_MS = 1000
/** The cloud can be wrong about a connection, so an offline device gets a moment to report. */
const OFFLINE_WAIT_MS = 800
const OFFLINE_GRACE_MS = 400

/** What the cloud showed before a command and since, read by location and never by device. */
export class Observation {
  /** By location, the first reading first. One that could not be read is absent. */
  readonly #polls = new Map<string, Reports[]>()
  /** The gateway is shutting down, and the caller must have an answer before it does. */
  #cancelled = false

  private constructor(
    private readonly context: CallContext,
    private readonly first: Map<string, Reports | undefined>,
    private readonly inFlight: readonly Setting[],
    private readonly onlineCheck: OnlineCheck,
  ) {}

  static async begin(context: CallContext, locationIds: readonly string[]): Promise<Observation> {
    const read = async (locationId: string): Promise<[string, Reports | undefined]> => {
      try {
        return [locationId, await readReports(context.cloud, locationId)]
      } catch (error) {
        // Broken state reads need not keep the lights on. After these, though, a command would fare no better.
        if (!(error instanceof CloudError) || ['key_rejected', 'cancelled', 'timeout'].includes(error.fault))
          throw error
        return [locationId, undefined]
      }
    }
    const [onlineCheck, inFlight, ...first] = await Promise.all([
      readOnlineCheck(context),
      context.inFlight.read(),
      ...locationIds.map(read),
    ])
    return new Observation(context, new Map(first), inFlight, onlineCheck)
  }

  covers({ device }: Appliance): boolean {
    return this.first.has(device.locationId)
  }

  /** False if the state could not be read before the command, so that no change can be seen. */
  hasBaseline({ device }: Appliance): boolean {
    return this.first.get(device.locationId) !== undefined
  }

  before({ device }: Pick<Appliance, 'device'>): Known {
    const reported = this.first.get(device.locationId)?.get(device.uuid)?.elements
    const onItsWay = this.inFlight.filter(({ uuid }) => uuid === device.uuid)
    return { reported, expected: expectedState(reported, onItsWay) }
  }

  /** Each state that it has been seen in, the one before the command first. */
  history({ device }: Appliance): (ElementStates | undefined)[] {
    const readings = [this.first.get(device.locationId), ...(this.#polls.get(device.locationId) ?? [])]
    return readings.map((reports) => reports?.get(device.uuid)?.elements)
  }

  isOffline(appliance: Appliance): boolean {
    return this.onlineCheck(appliance.device, this.history(appliance).at(-1)) === false
  }

  /** Polls until no order is pending, time is up or the caller has gone. */
  async follow(pendingOrders: () => readonly Order[]): Promise<void> {
    const { signal, departure, confirmTimeoutMs } = this.context
    const start = performance.now()
    for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      const pending = pendingOrders().map(({ appliance }) => appliance)
      const allOffline = pending.every((appliance) => this.isOffline(appliance))
      const [waitMs, graceMs] = allOffline ? [OFFLINE_WAIT_MS, OFFLINE_GRACE_MS] : [Infinity, GRACE_MS]
      const left = start + Math.min(confirmTimeoutMs, waitMs) - performance.now()
      if (pending.length === 0 || left <= 0 || this.#cancelled || departure?.aborted) return
      const paused = Math.min(pause, left)
      if (!(await sleep(paused, true, { signal: signal?.native }).catch(() => false))) return
      await Promise.all(locationsOf(pending).map((locationId) => this.#poll(locationId, left - paused + graceMs)))
    }
  }

  async #poll(locationId: string, patienceMs: number): Promise<void> {
    const reading = readReports(this.context.cloud, locationId).catch((error: unknown) => {
      this.#cancelled ||= error instanceof CloudError && error.fault === 'cancelled'
      throw error
    })
    const reports = await within(patienceMs, reading)
    if (reports) this.#polls.set(locationId, [...(this.#polls.get(locationId) ?? []), reports])
  }
}
