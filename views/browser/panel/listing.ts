import { messageOf } from '../common/results.js'
import { callTool } from './host.js'
import { targetOf, type Overview, type State } from './rows.js'

/** One page is drawn and refreshed at a time, so a large home costs no more than a small one. */
export const PAGE_SIZE = 60

export interface Query {
  location?: string
  room?: string
  name?: string
  offset?: number
}

/** The page of the home that is on show. */
export class Listing {
  query: Query = {}
  overview?: Overview
  /** Every room seen so far, so that a filter does not empty the list of filters. */
  readonly rooms = new Set<string>()
  /** When the panel itself last read the page. A host may replay an opening result that is days old. */
  readAt?: Date
  loading = false
  problem?: string
  #latestRead = 0

  constructor(private readonly changed: () => void) {}

  /** Shows the opening tool's result until the first read answers. */
  preview(overview: Overview): void {
    if (!this.overview) this.#accept({ ...overview, devices: overview.devices.slice(0, PAGE_SIZE) })
    this.changed()
  }

  async show(query: Query): Promise<void> {
    const isNewQuery = query !== this.query
    const read = ++this.#latestRead
    this.query = query
    this.loading = true
    this.changed()

    const answer = await callTool<Overview>('get_home', { ...query, limit: PAGE_SIZE }).catch(messageOf)
    if (read !== this.#latestRead) return
    if (typeof answer === 'string' && query.name && answer.includes('was not found')) {
      // To a model a name without a match is an error. To someone typing it is an empty list.
      this.problem = undefined
      this.overview = { total: 0, rooms: [], devices: [] }
    } else if (typeof answer === 'string') {
      this.problem = answer
      if (isNewQuery && this.readAt) this.overview = undefined
    } else if (query.offset && answer.devices.length === 0) {
      // Devices were removed, and this page with them.
      return this.show({ ...query, offset: undefined })
    } else {
      this.problem = undefined
      this.readAt = new Date()
      this.#accept(answer)
    }
    this.loading = false
    this.changed()
  }

  refresh(): void {
    void this.show(this.query)
  }

  /** Takes what a command found out about its device. */
  update(target: string, state: State, online?: boolean): void {
    const row = this.overview?.devices.find((row) => targetOf(row) === target)
    if (row) row.state = { ...row.state, ...state }
    if (row && online !== undefined) row.online = online
    // A read that is under way may have seen the device before the command.
    if (this.loading) this.refresh()
  }

  #accept(overview: Overview): void {
    this.overview = overview
    for (const room of overview.rooms) this.rooms.add(room)
  }
}
