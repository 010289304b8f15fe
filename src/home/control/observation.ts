import { setTimeout as sleep } from 'node:timers/promises'
import { CloudError } from '../../rogo/cloud-error.js'
import type { ElementStates } from '../../rogo/records.js'
import type { Appliance } from '../appliances.js'
import type { Household } from '../household.js'
import { locationsOf, readOnlineCheck, readReports, type OnlineCheck, type Reports } from '../reports.js'
import { within } from '../within.js'
import type { Order, Progress } from './order.js'

const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 500
/** How long past the deadline the last poll may take. */
const GRACE_MS = 1000

/** What the cloud showed before a command and since, read by location and never by device. */
export class Observation {
  readonly #latest: Map<string, Reports>
  /** The gateway is shutting down, and the caller must have an answer before it does. */
  #cancelled = false

  private constructor(
    private readonly household: Household,
    private readonly first: Map<string, Reports>,
    private readonly onlineCheck: OnlineCheck,
  ) {
    this.#latest = new Map(first)
  }

  static async begin(household: Household, appliances: readonly Appliance[]): Promise<Observation> {
    const first = new Map<string, Reports>()
    const read = async (locationId: string): Promise<void> => {
      try {
        first.set(locationId, await readReports(household.cloud, locationId))
      } catch (error) {
        // Broken state reads need not keep the lights on. After these, though, a command would fare no better.
        if (!(error instanceof CloudError) || ['key_rejected', 'cancelled', 'timeout'].includes(error.fault))
          throw error
      }
    }
    const [onlineCheck] = await Promise.all([readOnlineCheck(household), ...locationsOf(appliances).map(read)])
    return new Observation(household, first, onlineCheck)
  }

  /** False if the state could not be read before the command, so that no change can be seen. */
  hasBaseline({ device }: Appliance): boolean {
    return this.first.has(device.locationId)
  }

  before({ device }: Appliance): ElementStates | undefined {
    return this.first.get(device.locationId)?.get(device.uuid)
  }

  latest({ device }: Appliance): ElementStates | undefined {
    return this.#latest.get(device.locationId)?.get(device.uuid)
  }

  isOffline(appliance: Appliance): boolean {
    return this.onlineCheck(appliance.device, this.latest(appliance)) === false
  }

  /** Polls until no order is pending, time is up or the caller has gone. */
  async follow(orders: readonly Order[], isPending: (order: Order) => boolean, progress?: Progress): Promise<void> {
    const { signal, departure, confirmTimeoutMs } = this.household
    const deadline = performance.now() + confirmTimeoutMs
    let told = -1
    for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      const pending = orders.filter(isPending).map(({ appliance }) => appliance)
      const done = orders.length - pending.length
      if (done > told && orders.length > 0)
        progress?.((told = done), orders.length, `${pending.length} still to report`)
      const left = deadline - performance.now()
      if (pending.length === 0 || left <= 0 || this.#cancelled || departure?.aborted) return
      if (!(await sleep(Math.min(pause, left), true, { signal: signal?.native }).catch(() => false))) return
      await Promise.all(locationsOf(pending).map((locationId) => this.#poll(locationId, left + GRACE_MS)))
    }
  }

  async #poll(locationId: string, patienceMs: number): Promise<void> {
    const reading = readReports(this.household.cloud, locationId).catch((error: unknown) => {
      this.#cancelled ||= error instanceof CloudError && error.fault === 'cancelled'
      throw error
    })
    const reports = await within(patienceMs, reading)
    if (reports) this.#latest.set(locationId, reports)
  }
}
