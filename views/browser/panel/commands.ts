import { messageOf, ToolError } from '../common/results.js'
import { callTool } from './host.js'
import type { Listing } from './listing.js'
import { opensDoor, targetOf, type Changes, type Row, type State } from './rows.js'

/** Arrow keys and steppers fire once for each step. Only the value that they come to rest on is sent. */
const SETTLE_MS = 400
/** The cloud usually shows a change within this time. */
const RECHECK_MS = 3000
const GOOD_NEWS_MS = 5000
const RIVALS: (keyof Changes)[][] = [
  ['color', 'kelvin'],
  ['cover', 'coverPercent'],
]

export type Status =
  'pending' | 'asking' | 'confirmed' | 'already' | 'sent' | 'unconfirmed' | 'offline' | 'unanswered' | 'failed'

export interface Command {
  status: Status
  asked: Changes
  reason?: string
}

interface Result {
  status: string
  state?: State
  reason?: string
}

interface Queue {
  unsent?: Changes
  timer?: number
  busy?: boolean
}

const outcomes: Status[] = ['confirmed', 'already', 'sent', 'unconfirmed', 'offline', 'unanswered']
const onlineAfter: Partial<Record<Status, boolean>> = { confirmed: true, offline: false }

/** Sends each device one command at a time, and keeps what became of the last. */
export class Commands {
  readonly #latest = new Map<string, Command>()
  readonly #queues = new Map<string, Queue>()
  #recheck?: number

  constructor(
    private readonly listing: Listing,
    private readonly changed: () => void,
  ) {}

  of(row: Row): Command | undefined {
    const command = this.#latest.get(targetOf(row))
    const cameLate = command?.status === 'unconfirmed' && hasReached(row.state, command.asked)
    if (cameLate) this.#set(row, { ...command, status: 'confirmed' })
    if (command?.status === 'offline' && row.online !== false) this.#set(row, undefined)
    return this.#latest.get(targetOf(row))
  }

  ask(row: Row, changes: Changes, settle = false): void {
    if (opensDoor(row, changes)) void this.#checkDoor(row, changes)
    else this.#enqueue(row, changes, settle ? SETTLE_MS : 0)
  }

  answer(row: Row, agreed: boolean): void {
    const command = this.#latest.get(targetOf(row))
    if (agreed && command?.status === 'asking') this.#enqueue(row, command.asked, 0)
    else this.#set(row, undefined)
  }

  /** Reads the page again once the devices have had time to follow. */
  recheck(): void {
    clearTimeout(this.#recheck)
    this.#recheck = setTimeout(() => this.listing.refresh(), RECHECK_MS)
  }

  /** A dry run tells whether this connection may open the door, before the user is asked to. */
  async #checkDoor(row: Row, asked: Changes): Promise<void> {
    const checking: Command = { status: 'pending', asked: {} }
    this.#set(row, checking)
    const { status, reason } = await control(row, { ...asked, dryRun: true })
    if (this.#latest.get(targetOf(row)) !== checking) return
    this.#set(row, { status: status === 'planned' ? 'asking' : 'failed', asked, reason })
  }

  #enqueue(row: Row, changes: Changes, delayMs: number): void {
    const queue = this.#queues.get(targetOf(row)) ?? {}
    this.#queues.set(targetOf(row), queue)
    queue.unsent = combine(queue.unsent, changes)
    const earlier = this.#latest.get(targetOf(row))
    this.#set(row, { status: 'pending', asked: combine(earlier?.status === 'pending' ? earlier.asked : {}, changes) })
    clearTimeout(queue.timer)
    queue.timer = setTimeout(() => void this.#drain(row, queue), delayMs)
  }

  async #drain(row: Row, queue: Queue): Promise<void> {
    if (queue.busy) return
    queue.busy = true
    while (queue.unsent) {
      const asked = queue.unsent
      queue.unsent = undefined
      const result = await control(row, asked)
      const status = outcomes.find((outcome) => outcome === result.status) ?? 'failed'
      // An infrared device reports nothing: its state is by definition the last command.
      const state = { ...result.state, ...(status === 'sent' && row.infrared && asked) }
      this.listing.update(targetOf(row), state, onlineAfter[status])
      if (!queue.unsent) this.#set(row, { status, asked, reason: result.reason })
    }
    this.#queues.delete(targetOf(row))
    this.recheck()
  }

  #set(row: Row, command: Command | undefined): void {
    const target = targetOf(row)
    if (command) this.#latest.set(target, command)
    else this.#latest.delete(target)
    if (command && ['confirmed', 'already', 'sent'].includes(command.status)) {
      setTimeout(() => this.#latest.get(target) === command && this.#set(row, undefined), GOOD_NEWS_MS)
    }
    this.changed()
  }
}

async function control(row: Row, args: Changes & { dryRun?: boolean }): Promise<Result> {
  try {
    const { results } = await callTool<{ results: Result[] }>('control_home', { devices: [targetOf(row)], ...args })
    return results.find(({ status }) => status !== 'confirmed') ?? results[0] ?? { status: 'failed' }
  } catch (error) {
    return { status: error instanceof ToolError ? 'failed' : 'unanswered', reason: messageOf(error) }
  }
}

/** The later wish wins where two cannot hold together. */
function combine(earlier: Changes | undefined, later: Changes): Changes {
  if (later.power === 'off' || earlier?.power === 'off') return later
  const replaced: string[] = RIVALS.filter((rivals) => rivals.some((key) => key in later)).flat()
  const kept = Object.entries(earlier ?? {}).filter(([key]) => !replaced.includes(key))
  return { ...Object.fromEntries(kept), ...later }
}

function hasReached(state: State, asked: Changes): boolean {
  return Object.entries(asked).every(([key, value]) => state[key as keyof Changes] === value)
}
