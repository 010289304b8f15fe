import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { isIPv6, type AddressInfo } from 'node:net'
import type { DemoAccount } from './accounts.js'
import { Api, BASE_PATH, type Timing } from './api.js'
import { addCrowd, addLargeHome } from './load-test-homes.js'
import type { FaultKind, FaultOptions } from './faults.js'
import { addDemoHouseholds, type DemoHouseholds } from './homes.js'
import { defaultQuirks, type Quirks } from './quirks.js'
import type { LoggedCommand, LoggedRequest } from './request-log.js'
import type { DemoUser } from './user.js'

export interface DemoCloudOptions extends Partial<Timing> {
  /** The port to listen on. The default is any free port. */
  port?: number
  host?: string
}

/** Starts a simulated Rogo IoT Cloud, with the flaws of the real one. */
export async function startDemoCloud(options: DemoCloudOptions = {}): Promise<DemoCloud> {
  const { port = 0, host = '127.0.0.1', latencyMs = 0, applyDelayMs = 300 } = options
  const api = new Api({ latencyMs, applyDelayMs })
  const server = createServer({ keepAliveTimeout: 65_000 }, (request, response) => api.receive(request, response))
  await once(server.listen(port, host), 'listening')
  return new DemoCloud(server, api)
}

/** The running simulator, and the controls that tests and benchmarks have over it. */
export class DemoCloud {
  /** The value for `IOT_API_BASE_URL`. */
  readonly url: string
  readonly users: DemoHouseholds
  /** Tests may change the fields of `quirks` and `timing` directly. */
  readonly quirks: Quirks
  readonly timing: Timing
  /** The latest requests and device commands, oldest first. */
  readonly requests: LoggedRequest[]
  readonly commands: LoggedCommand[]
  readonly #server: Server
  readonly #api: Api
  readonly #firstTiming: Timing

  constructor(server: Server, api: Api) {
    const { address, port } = server.address() as AddressInfo
    this.url = `http://${isIPv6(address) ? `[${address}]` : address}:${port}${BASE_PATH}`
    this.users = addDemoHouseholds(api.cloudData)
    this.quirks = api.quirks
    this.timing = api.timing
    this.requests = api.requests
    this.commands = api.commands
    this.#server = server
    this.#api = api
    this.#firstTiming = { ...api.timing }
  }

  /** The logged requests that would change a home. */
  get writes(): LoggedRequest[] {
    return this.requests.filter(({ method, path }) => method !== 'GET' && !/^\/(authen|user)\//.test(path))
  }

  /** How many slow or hanging requests still have a client that waits. */
  get held(): number {
    return this.#api.held
  }

  addUser(account?: Partial<DemoAccount>): DemoUser {
    return this.#api.cloudData.addUser(account)
  }

  addLargeHome(devices: number, account?: Partial<DemoAccount>): DemoUser {
    return addLargeHome(this.#api.cloudData, devices, account)
  }

  addCrowd(size: number): DemoUser[] {
    return addCrowd(this.#api.cloudData, size)
  }

  /** Starts a fault, and returns a function that ends it. */
  fail(kind: FaultKind, options?: FaultOptions): () => void {
    return this.#api.faults.add(kind, options)
  }

  clearLog(): void {
    this.requests.length = 0
    this.commands.length = 0
  }

  /** Undoes faults, quirks, timing, pending commands and device states, and clears the log. Records stay as they are. */
  reset(): void {
    this.#api.faults.clear()
    this.#api.writes.dropPending()
    Object.assign(this.quirks, defaultQuirks)
    Object.assign(this.timing, this.#firstTiming)
    for (const device of this.#api.cloudData.devices.values()) device.restore()
    this.clearLog()
  }

  async close(): Promise<void> {
    this.#api.writes.dropPending()
    const closed = new Promise((resolve) => this.#server.close(resolve))
    this.#server.closeAllConnections()
    await closed
  }
}
