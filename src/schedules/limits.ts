import { DAY, HOUR, MINUTE, SECOND } from '../base/time-words.js'

export const limits = {
  /** The most schedules of one user. Timers and paused routines count, and finished routines do not. */
  schedules: 100,
  triggers: 50,
  /** The devices in all steps of one user's routines. This bounds the user's record. */
  targets: 20_000,
  steps: 20,
  conditions: 10,
  /** A step that is later than this is recorded as missed. */
  latenessMs: 5 * MINUTE,
  /** The longest that a command counts as being sent. This exceeds the cloud's timeout plus the wait for a report. */
  sendingMs: 45 * SECOND,
  /** For how long an end is tried, from its first try. */
  tryingMs: DAY,
  /** The least time between two runs of a trigger that starts anything other than a light. */
  cooldownMs: MINUTE,
  runsADay: 500,
  /** How many triggers in a row may fire each other. After that, a trigger that fires a second time is paused. */
  chain: 10,
  /** The longest that a step without a duration waits for its `until`. */
  untilMs: 12 * HOUR,
  /** Like `untilMs`, for a step that starts anything other than a light. */
  untilStartedMs: HOUR,
  /** For how long a routine is kept after its connection has ended. */
  orphanedMs: 90 * DAY,
  /** How many named routines are kept after their last run, and for how long. */
  finished: 20,
  finishedMs: 30 * DAY,
}
