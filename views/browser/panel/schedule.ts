import { targetOf, type Row } from './rows.js'

/** A step that is still listed this long after its time has not worked yet. */
export const GRACE_MS = 60_000

/** A row of `list_schedules`. */
export interface Schedule {
  id: string
  /** Set for a saved routine. */
  name?: string
  paused?: true
  runsAt?: string
  endsAt?: string
  next: 'on' | 'off' | 'change'
  devices: string[]
}

/** The part of a schedule that concerns one device. */
export interface Timer extends Pick<Schedule, 'id' | 'next'> {
  /** The name of its routine. Cancelling would take the device out of that routine for good, so a card cannot. */
  routine?: string
  /** When its next step is due. A trigger has no time. */
  at?: string
  /** The end of a duration that has yet to start. */
  until?: string
  /** A duration has started, and the next step is its end. */
  running: boolean
  overdue: boolean
  /** Set if one card stands for several gangs, and the schedule is for only some of them. */
  gangs: string[]
}

export function timerOf(row: Row, schedule: Schedule, listedAt: number): Timer | undefined {
  const { id, name, paused, next, endsAt, devices } = schedule
  const prefix = `${targetOf(row)}:`
  const gangs = devices.filter((device) => device.startsWith(prefix)).map((gang) => gang.slice(prefix.length))
  if (!devices.includes(targetOf(row)) && gangs.length === 0) return undefined

  const at = nextTimeOf(schedule)
  // A routine without a time may run only on request, and nothing sets off one that is paused.
  if (at === undefined && (paused || name !== undefined)) return undefined
  const running = at !== undefined && at === endsAt
  const overdue = at !== undefined && listedAt > Date.parse(at) + GRACE_MS
  return { id, routine: name, next, at, until: running ? undefined : endsAt, running, overdue, gangs }
}

/** A repeating duration that is under way ends before it starts again. */
export function nextTimeOf({ runsAt, endsAt }: Schedule): string | undefined {
  if (!runsAt || !endsAt) return runsAt ?? endsAt
  return Date.parse(runsAt) < Date.parse(endsAt) ? runsAt : endsAt
}
