import { ToolError } from '../common/results.js'
import { callTool } from './host.js'
import type { Listing } from './listing.js'
import { mayHaveHappened } from './reason.js'
import { opensDoor, targetOf, type Changes, type Row, type State } from './rows.js'

/** Arrow keys and steppers fire once for each step. Only the value that they come to rest on is sent. */
const SETTLE_MS = 400
/** The cloud usually shows a change within this time. */
const RECHECK_MS = 3000
const SUCCESS_SHOWN_MS = 5000
/** The changes in one group exclude each other, as a colour and a shade of white do. */
const RIVALS: (keyof Changes)[][] = [
  ['color', 'kelvin'],
  ['cover', 'coverPercent'],
]
const SUCCESSES = ['confirmed', 'already', 'sent'] as const
const PROBLEMS = ['unconfirmed', 'offline', 'unanswered', 'failed'] as const
const ONLINE_AFTER: Partial<Record<string, boolean>> = { confirmed: true, offline: false }

/** A command that is under way, waits for the user's yes, or has just worked. */
export interface Command {
  status: 'pending' | 'asking' | (typeof SUCCESSES)[number]
  asked: Changes
}

/** A change that did not work, or may not have. */
export interface Problem {
  status: (typeof PROBLEMS)[number]
  asked: Changes
  error?: unknown
  at: number
  /** The user made another change as well, so the card says which one this was. */
  oneOfSeveral?: boolean
}

interface Result {
  status: string
  state?: State
  error?: unknown
}

interface Queue {
  unsent?: Changes
  timer?: number
  busy?: boolean
}

/** Sends each device one command at a time. A change that failed stays on its card, even if the next change works. */
export class Commands {
  readonly #latest = new Map<string, Command>()
  readonly #problems = new Map<string, Problem[]>()
  readonly #queues = new Map<string, Queue>()
  #recheck?: number

  constructor(
    private readonly listing: Listing,
    private readonly changed: () => void,
  ) {}

  /** What a card shows about its commands, given the device's latest state. */
  of(row: Row): { command?: Command; problems: Problem[] } {
    const earlier = this.#problems.get(targetOf(row)) ?? []
    const cameLate = earlier.find(({ status, asked }) => status === 'unconfirmed' && hasReached(row.state, asked))
    const isOver = (problem: Problem): boolean =>
      problem === cameLate ||
      this.listing.hasOutlived(problem.at) ||
      (problem.status === 'offline' && row.online !== false)
    const problems = earlier.filter((problem) => !isOver(problem))
    this.#problems.set(targetOf(row), problems)
    if (cameLate && !this.#latest.has(targetOf(row))) this.#show(row, { status: 'confirmed', asked: cameLate.asked })

    const command = this.#latest.get(targetOf(row))
    return { command: command && problems.length > 0 && isSuccess(command.status) ? undefined : command, problems }
  }

  ask(row: Row, changes: Changes, settle = false): void {
    this.#dropProblemsReplacedBy(row, changes)
    if (opensDoor(row, changes)) void this.#checkDoor(row, changes)
    else this.#enqueue(row, changes, settle ? SETTLE_MS : 0)
  }

  answer(row: Row, agreed: boolean): void {
    const command = this.#latest.get(targetOf(row))
    if (agreed && command?.status === 'asking') this.#enqueue(row, command.asked, 0)
    else this.#show(row, undefined)
  }

  /** Reads the page again once the devices have had time to follow. */
  recheck(): void {
    clearTimeout(this.#recheck)
    this.#recheck = setTimeout(() => this.listing.refresh(), RECHECK_MS)
  }

  /** A dry run tells whether this connection may open the door, before the user is asked to confirm. */
  async #checkDoor(row: Row, asked: Changes): Promise<void> {
    const checking: Command = { status: 'pending', asked: {} }
    this.#show(row, checking)
    const { status, error } = await control(row, { ...asked, dryRun: true })
    if (this.#latest.get(targetOf(row)) !== checking) return
    if (status !== 'planned') this.#addProblem(row, { status: 'failed', asked, error })
    this.#show(row, status === 'planned' ? { status: 'asking', asked } : undefined)
  }

  #enqueue(row: Row, changes: Changes, delayMs: number): void {
    const queue = this.#queues.get(targetOf(row)) ?? {}
    this.#queues.set(targetOf(row), queue)
    queue.unsent = combine(queue.unsent, changes)
    const earlier = this.#latest.get(targetOf(row))
    this.#show(row, { status: 'pending', asked: combine(earlier?.status === 'pending' ? earlier.asked : {}, changes) })
    clearTimeout(queue.timer)
    queue.timer = setTimeout(() => void this.#sendQueue(row, queue), delayMs)
  }

  async #sendQueue(row: Row, queue: Queue): Promise<void> {
    if (queue.busy) return
    queue.busy = true
    while (queue.unsent) {
      const asked = queue.unsent
      queue.unsent = undefined
      const { status, state, error } = await control(row, asked)
      this.listing.update(targetOf(row), {
        // An infrared device reports nothing, so its state is the last command.
        state: { ...state, ...(status === 'sent' && row.infrared && asked) },
        online: ONLINE_AFTER[status],
        confirmed: isSuccess(status) ? asked : undefined,
      })
      this.#dropProblemsReplacedBy(row, asked)
      if (!isSuccess(status))
        this.#addProblem(row, { status: PROBLEMS.find((one) => one === status) ?? 'failed', asked, error })
      if (queue.unsent) this.changed()
      else this.#show(row, isSuccess(status) ? { status, asked } : undefined)
    }
    this.#queues.delete(targetOf(row))
    this.recheck()
  }

  #addProblem(row: Row, problem: Omit<Problem, 'at'>): void {
    const earlier = this.#problems.get(targetOf(row)) ?? []
    this.#problems.set(targetOf(row), [...earlier, { ...problem, at: Date.now(), oneOfSeveral: earlier.length > 0 }])
  }

  /** A failure leaves the card when the user sets again all the settings that failed. */
  #dropProblemsReplacedBy(row: Row, changes: Changes): void {
    const left = (this.#problems.get(targetOf(row)) ?? [])
      .map((problem) => ({ ...problem, asked: notReplaced(problem.asked, changes), oneOfSeveral: true }))
      .filter(({ asked }) => Object.keys(asked).length > 0)
    this.#problems.set(targetOf(row), left)
  }

  #show(row: Row, command: Command | undefined): void {
    const target = targetOf(row)
    if (command) this.#latest.set(target, command)
    else this.#latest.delete(target)
    if (command && isSuccess(command.status)) {
      setTimeout(() => this.#latest.get(target) === command && this.#show(row, undefined), SUCCESS_SHOWN_MS)
    }
    this.changed()
  }
}

function isSuccess(status: string): status is (typeof SUCCESSES)[number] {
  return SUCCESSES.some((success) => success === status)
}

async function control(row: Row, args: Changes & { dryRun?: boolean }): Promise<Result> {
  type Answer = { results: { status: string; state?: State; reason?: string }[] }
  try {
    const { results } = await callTool<Answer>('control_home', { devices: [targetOf(row)], ...args })
    const {
      status = 'failed',
      state,
      reason,
    } = results.find(({ status }) => status !== 'confirmed') ?? results[0] ?? {}
    return { status, state, error: reason && new ToolError(reason) }
  } catch (error) {
    return { status: mayHaveHappened(error) ? 'unanswered' : 'failed', error }
  }
}

/** Joins two changes. Where they exclude each other, the later one wins. */
function combine(earlier: Changes = {}, later: Changes): Changes {
  return { ...notReplaced(earlier, later), ...later }
}

/** The settings of an earlier change that a later change does not replace. */
function notReplaced(earlier: Changes, later: Changes): Changes {
  if (later.power === 'off' || earlier.power === 'off') return {}
  const replaced = [...Object.keys(later), ...RIVALS.filter((rivals) => rivals.some((key) => key in later)).flat()]
  return Object.fromEntries(Object.entries(earlier).filter(([key]) => !replaced.includes(key)))
}

function hasReached(state: State, asked: Changes): boolean {
  return Object.entries(asked).every(([key, value]) => state[key as keyof Changes] === value)
}
