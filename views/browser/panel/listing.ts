import { ToolError } from '../common/results.js'
import { callTool } from './host.js'
import { lightModeAfter } from './lamp-colour.js'
import { Rooms } from './rooms.js'
import { targetOf, type Changes, type Overview, type State } from './rows.js'

/** One page is drawn and refreshed at a time, so a large home costs no more than a small one. */
export const PAGE_SIZE = 60
/** The panel reads the home by itself just after a command. That must not remove an error before it can be read. */
const TIME_TO_READ_AN_ERROR_MS = 10_000

export interface Query {
  location?: string
  room?: string
  name?: string
  offset?: number
}

/** The page of the home that the panel shows. */
export class Listing {
  query: Query = {}
  overview?: Overview
  readonly rooms: Rooms
  /** When the panel itself last read the page. A host may replay an opening result that is days old. */
  readAt?: Date
  loading = false
  /** The panel has stopped reading the home, because nobody is using it. */
  paused = false
  /** Why the last read failed. */
  failure?: { error: unknown }
  #latestRead = 0
  #errorsOldUntil = 0

  constructor(private readonly changed: () => void) {
    this.rooms = new Rooms(changed)
  }

  /** Whether the devices may have changed without the panel learning of it. */
  get outdated(): boolean {
    return this.paused || this.failure !== undefined
  }

  /** Whether a good read has come since an error, so that the cards show the truth and the error can go. */
  hasOutlived(errorAt: number): boolean {
    return errorAt <= this.#errorsOldUntil
  }

  /** Shows the opening tool's result until the first read answers. */
  preview(overview: Overview): void {
    this.overview ??= { ...overview, devices: overview.devices.slice(0, PAGE_SIZE) }
    this.changed()
  }

  async show(query: Query, errorsOldUntil = Date.now() - TIME_TO_READ_AN_ERROR_MS): Promise<void> {
    const isNewQuery = query !== this.query
    const read = ++this.#latestRead
    this.query = query
    this.loading = true
    this.changed()

    const answer = await readPage(query).catch((error: unknown) => ({ error }))
    if (read !== this.#latestRead) return
    if ('error' in answer) {
      this.failure = answer
      if (isNewQuery && this.readAt) this.overview = undefined
    } else if (query.offset && answer.devices.length === 0) {
      // Devices were removed, and this page with them.
      return this.show({ ...query, offset: undefined })
    } else {
      this.#accept(answer)
      if (!hasUnreadStates(answer)) this.#errorsOldUntil = Math.max(this.#errorsOldUntil, errorsOldUntil)
    }
    this.loading = this.paused = false
    this.changed()
  }

  refresh(): void {
    void this.show(this.query)
  }

  /** Whoever presses Refresh has seen the errors on the cards, so a good read removes all of them. */
  refreshOnRequest(): void {
    void this.show(this.query, Date.now())
  }

  pause(): void {
    this.paused = true
    this.changed()
  }

  /** Takes what a command found out about its device. `confirmed` are the changes that the device made. */
  update(target: string, found: { state: State; online?: boolean; confirmed?: Changes }): void {
    const row = this.overview?.devices.find((row) => targetOf(row) === target)
    if (row) {
      row.state = { ...row.state, ...found.state }
      row.online = found.online ?? row.online
      row.lightMode = (['color', 'kelvin'] as const).find((mode) => found.confirmed?.[mode]) ?? row.lightMode
    }
    // A read that is under way may have seen the device before the command.
    if (this.loading) this.refresh()
  }

  #accept(overview: Overview): void {
    const before = new Map(this.overview?.devices.map((row) => [targetOf(row), row]))
    for (const row of overview.devices) row.lightMode = lightModeAfter(before.get(targetOf(row)), row.state)
    this.overview = overview
    this.failure = undefined
    this.readAt = new Date()
    if (overview.total > 0 || !this.query.name) this.rooms.note(overview, this.query)
  }
}

export function hasUnreadStates({ note }: Overview): boolean {
  return Boolean(note?.includes('could not be read'))
}

async function readPage(query: Query): Promise<Overview> {
  try {
    return await callTool<Overview>('get_home', { ...query, limit: PAGE_SIZE })
  } catch (error) {
    // To a model, a name without a match is an error. To someone who is typing, it is an empty list.
    const hasNoMatch = query.name && error instanceof ToolError && error.message.includes('was not found')
    if (hasNoMatch) return { total: 0, rooms: [], devices: [] }
    throw error
  }
}
